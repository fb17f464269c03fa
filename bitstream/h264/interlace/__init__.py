"""What fields add to the syntax: MBAFF's pairs and neighbours, and colocated motion."""
