import platform
import subprocess
import sys

PARTS = "speed", "release", "scaling", "memory", "frames", "visits", "classroom", "mean_field"

for name in sys.argv[1:] or PARTS:
    print(f"\n{name} (Python {platform.python_version()}, {platform.machine()})", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
