"""The values that everything else passes round. Each checks itself, and none holds an algorithm."""
