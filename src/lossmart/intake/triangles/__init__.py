"""Read loss triangles as people lay them out: long or wide, and one or many on a sheet."""
