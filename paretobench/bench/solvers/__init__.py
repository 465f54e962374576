"""How each kind of solver is called: our algorithms, functions, programs and commits."""
