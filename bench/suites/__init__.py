"""One module per suite, as `harness` describes. Names with a leading underscore are not suites."""
