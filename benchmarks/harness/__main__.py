"""Runs one benchmark, in the scratch environment that `python -m benchmarks` has made for it."""

import sys
from importlib import import_module

import django

from benchmarks.harness import Bench

name, scale = sys.argv[1:]
django.setup()
import_module(f"benchmarks.{name}").run(Bench(float(scale)))
