"""What a built database says: its findings, and the HTML report that shows them."""
