"""The laws of repaired, serviced and partially failing objects, behind the public classes."""
