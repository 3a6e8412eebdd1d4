"""The HTML report. `sections/` says what it shows, and `assets/` draws that in the browser."""
