"""Twelve digits: how the interior-point methods finish, and the stable primal-dual method."""
