"""The answers behind :func:`relkit.selfcheck.check`: a module a chapter, a function an exercise.

Reading on spoils the exercises.
"""
