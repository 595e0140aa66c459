import pytest

from citables_generator._tables.tasks import Task


@pytest.fixture
def computed(monkeypatch):
    """The tasks that builds in this process compute."""
    tasks, compute = [], Task.compute
    monkeypatch.setattr(Task, "compute", lambda task: tasks.append(task) or compute(task))
    return tasks
