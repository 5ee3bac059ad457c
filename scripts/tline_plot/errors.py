"""Failures that the user should read, with the program's exit statuses."""


class Failure(Exception):
    status = 1


class BadInput(Failure):
    status = 2
