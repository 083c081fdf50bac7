"""A different printable problem for each student, and the instructor's key."""
