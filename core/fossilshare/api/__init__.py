"""The jobs as Python functions: each wires files, plugins and the engine together."""
