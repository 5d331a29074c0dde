"""What ns-3's test.py runs: (command, whether to run it, whether also under valgrind)."""

cpp_examples = [
    ("multipath-first", "True", "True"),
    ("multipath-failover", "True", "False"),
    ("multipath-batteries", "True", "False"),
    ("multipath-mixed-aodv", "True", "True"),
]

python_examples = []
