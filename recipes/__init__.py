"""How the built-in models are made. `project.yml` runs these steps, in a checkout only."""
