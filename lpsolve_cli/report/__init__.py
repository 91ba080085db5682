"""What people and programs read: the screen, JSON, solution files and plots.

Import from the modules. This file stays empty so that a solve loads only the ones that it uses.
"""
