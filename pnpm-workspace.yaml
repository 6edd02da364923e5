packages:
  - packages/*
  - examples
  - bench

# These ship their binaries in packages.
ignoredBuiltDependencies:
  - "@serialport/bindings-cpp"
  - esbuild
  - msgpackr-extract
