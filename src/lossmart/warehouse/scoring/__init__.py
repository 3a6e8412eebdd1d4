"""Price new trips and policies with the models that a database holds."""
