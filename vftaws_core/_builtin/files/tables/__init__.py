"""Tables from any source, and how their columns become sites."""
