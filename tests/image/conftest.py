"""The image, and a way to run it that takes the arguments of `docker run`."""

import argparse
import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

TAG = "localhost/motzkin-test"
HAS_GPU = shutil.which("nvidia-smi") is not None


def parse(words):
    parser = argparse.ArgumentParser()
    parser.add_argument("--rm", action="store_true")
    parser.add_argument("-i", action="store_true")
    parser.add_argument("--gpus")
    parser.add_argument("--user")
    parser.add_argument("-v", action="append", default=[])
    parser.add_argument("image", choices=["motzkin"])
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    return parser.parse_args(words)


class Engine:
    """Docker or Podman, on NVIDIA's base images."""

    def __init__(self, name, root):
        self.name = name
        subprocess.run([name, "build", "--tag", TAG, root], check=True)

    def command(self, words):
        given = parse(words)
        gpus = ["--gpus=all"] if self.name == "docker" else ["--device=nvidia.com/gpu=all"]
        options = ["--rm", "-i", *(gpus if given.gpus and HAS_GPU else [])]
        options += [f"--user={given.user}"] if given.user else []
        options += [f"--volume={volume}" for volume in given.v]
        return [self.name, "run", *options, TAG, *given.arguments]

    def pid_for_signals(self, process):
        return process.pid  # the client passes them on


class Chroot:
    """Buildah builds on a minimal Debian with the CUDA toolkit at hand, into a store of its own.
    The entry point then runs as the first process of new namespaces, as the image describes it."""

    def __init__(self, root, folder):
        buildah = ["buildah", "--root", folder / "store", "--runroot", folder / "run"]
        buildah += ["--storage-driver=vfs"]

        def call(*words):
            return subprocess.check_output([*buildah, *words], text=True).strip()

        base = folder / "debian.tar"
        subprocess.run(["mmdebstrap", "--quiet", "--variant=minbase", "bookworm", base], check=True)
        draft = call("from", "scratch")
        call("add", draft, base, "/")
        call("config", "--env=PATH=/usr/local/cuda/bin:/usr/sbin:/usr/bin:/sbin:/bin", draft)
        call("commit", "--rm", draft, "localhost/stand-in")
        toolkit = Path(shutil.which("nvcc")).resolve().parent.parent
        self.toolkit = f"{toolkit}:/usr/local/cuda:ro"
        bases = [f"--build-arg={name}=localhost/stand-in" for name in ("BUILD_IMAGE", "RUN_IMAGE")]
        build = ["build", "--isolation=chroot", "--pull-never", f"--volume={self.toolkit}"]
        subprocess.run([*buildah, *build, *bases, "--tag", TAG, root], check=True)
        self.config = json.loads(call("inspect", "--type=image", TAG))["OCIv1"]["config"]
        self.root = Path(call("mount", call("from", "--pull-never", TAG)))
        # NVIDIA's runtime image has the toolkit's libraries in the loader's cache.
        self.config["Env"].append("LD_LIBRARY_PATH=/usr/local/cuda/lib64")

    def mount(self, volume):
        source, target, *mode = volume.split(":")
        place = self.root / target.lstrip("/")
        if Path(source).is_dir():
            place.mkdir(parents=True, exist_ok=True)
        else:
            place.touch()
        return shlex.join(["mount", "--rbind", *(["-o", "ro"] if mode else []), source, str(place)])

    def command(self, words):
        given = parse(words)
        user = (given.user or self.config["User"]).partition(":")[0]
        mounts = [self.mount(volume) for volume in ["/dev:/dev", self.toolkit, *given.v]]
        first = ["unshare", "--pid", "--fork", "--mount-proc", f"--root={self.root}"]
        first += [f"--wd={self.config['WorkingDir']}", f"--setuid={user}", f"--setgid={user}"]
        first += ["/usr/bin/env", "-i", *self.config["Env"], *self.config["Entrypoint"]]
        first += given.arguments or self.config["Cmd"]
        return [
            "unshare",
            "--mount",
            "sh",
            "-ec",
            "; ".join([*mounts, f"exec {shlex.join(first)}"]),
        ]

    def pid_for_signals(self, process):
        return int(subprocess.check_output(["pgrep", "-P", str(process.pid)]))


def answers(name):
    return shutil.which(name) and not subprocess.run([name, "info"], capture_output=True).returncode


@pytest.fixture(scope="session")
def image(root, tmp_path_factory):
    name = next(filter(answers, ["docker", "podman"]), None)
    if name:
        yield Engine(name, root)
        return
    assert os.geteuid() == 0, "without Docker or Podman, this takes root"
    assert shutil.which("nvcc"), "without Docker or Podman, this takes the CUDA toolkit"
    folder = tmp_path_factory.mktemp("image")
    try:
        yield Chroot(root, folder)
    finally:
        shutil.rmtree(folder)
