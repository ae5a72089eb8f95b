import psutil

from arena.transports.process import cleanup


def test_a_process_that_macos_cannot_read_does_not_stop_the_cleanup(tmp_path, monkeypatch):
    def fail(_):
        raise SystemError("<built-in function proc_environ> returned a result with an exception")

    monkeypatch.setattr(psutil.Process, "environ", fail)
    (folder := tmp_path / "match").mkdir()
    cleanup.remove_match(folder)
    assert not folder.exists()
