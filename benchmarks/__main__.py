import platform
import subprocess
import sys

for name in sys.argv[1:] or ("speed", "scaling", "memory", "frames", "mean_field"):
    print(f"\n{name} (Python {platform.python_version()}, {platform.machine()})", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
