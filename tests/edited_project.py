"""Three edits to project.py, which every way of running must honour."""

import signac

import learnwalk as lw


def edit_project(folder):
    body = '    """Rebuild the memory matrix at the end of the book."""\n'
    folder.edit(body, f'{body}    Path(job.fn("edited")).touch()\n')
    head = "@Project.pre(usable)\n@Project.post(done(stages.walk))\n"
    hook = "@Project.operation_hooks.on_success(lambda _, job: Path(job.fn('hooked')).touch())\n"
    folder.edit(head, hook + head)
    folder.extend("""
        import os
        import learnwalk as lw

        @Project.pre.after(walk)
        @Project.post.true("visited")
        @Project.operation
        def visited(job):
            job.doc.visited = len(set(lw.load_walk(job).path))
            Path(job.fn("process")).write_text(str(os.getpid()))
    """)


def check_edits_took_effect(folder):
    jobs = list(signac.Project(folder.path))
    assert jobs
    for job in jobs:
        assert job.isfile("edited")
        assert job.isfile("hooked")
        walk = lw.simulate(lw.synthetic_network(30, 400), job.sp.D, seed=job.sp.seed)
        assert job.doc.visited == len(set(walk.path))
        assert "node_recall" in job.doc
