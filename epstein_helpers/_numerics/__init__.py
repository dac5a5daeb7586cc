"""Special functions and quadrature on arrays. Nothing here knows of a layer."""
