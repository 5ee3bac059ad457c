"""Pictures of tline's results."""
