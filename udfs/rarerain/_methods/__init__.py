"""The regional methods, one to a module. `interface` says how to add one."""
