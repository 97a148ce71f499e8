"""What a run is made of: the incumbent, limits, parameters, first schedules and proof attempts."""
