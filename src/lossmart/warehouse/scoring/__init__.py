"""Price new trips with the models that a database holds."""
