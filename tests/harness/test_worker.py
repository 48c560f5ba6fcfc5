import select
import threading

from harness.identity import Setting
from harness.packing.blobs import compress, join_blobs
from harness.packing.problems import pack
from harness.workers.task import Limits, Task
from harness.workers.worker import Worker
from solver import Problem


def test_a_worker_closes_while_its_answer_fills_the_pipe(capfd):
    problem = Problem()
    for number in range(2000):
        problem.add_variable(f"{'x' * 100}{number}", [0])
    content_hash, blobs = pack(problem)
    stored = join_blobs({name: compress(data) for name, data in blobs.items()})
    task = Task(
        0, "", content_hash, Setting("bt", "static", "first"), 1, Limits(30, 60, 999), "", {}
    )
    worker = Worker()
    worker.send(task, lambda _: stored)
    assert select.select([worker], [], [], 60)[0]
    closing = threading.Thread(target=worker.close, daemon=True)
    closing.start()
    closing.join(15)
    assert not closing.is_alive()
    assert capfd.readouterr().err == ""
