import re
import signal
import socket
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from office.demo.logins import PASSWORD
from rates.models.utility import Utility

pytestmark = pytest.mark.only_on("sqlite")


def processes_using(folder):
    def uses(process):
        try:
            return str(folder).encode() in (process / "environ").read_bytes()
        except OSError:
            return False

    return [process.name for process in Path("/proc").glob("[0-9]*") if uses(process)]


def test_it_serves_until_interrupted_and_leaves_nothing_running(pend_oreille, database_url, settings, tmp_path):
    Utility.objects.update(is_demo=True)
    command = [sys.executable, settings.BASE_DIR / "manage.py", "serve", "--port", "0"]
    env = {"METERBOOK_DATA": str(tmp_path), "DATABASE_URL": database_url}
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            greeting = "".join(iter(lambda: server.stdout.readline().replace("Ctrl-C stops it.\n", ""), ""))
            assert re.search(rf"general-manager +{PASSWORD}", greeting)
            browser = HTTPConnection(re.search(r"http://(127.0.0.1:\d+)", greeting)[1])
            browser.request("GET", "/login/")
            assert "Pend Oreille PUD" in browser.getresponse().read().decode()
            browser.close()
        finally:
            server.send_signal(signal.SIGINT)
        assert "Meterbook has stopped." in server.communicate()[0]
    assert server.returncode == 0
    assert not processes_using(tmp_path)


def test_a_port_in_use_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as other, pytest.raises(CommandError, match="Choose another"):
        call_command("serve", port=other.getsockname()[1])
