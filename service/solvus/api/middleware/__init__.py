"""What a request passes on its way to a route. `app.py` sets their order."""
