# Prettier cannot parse the decorators that AssemblyScript puts on functions.
requirePragma: true
