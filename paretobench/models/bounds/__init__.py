"""Lower bounds on the solutions that a partial solution can become part of."""
