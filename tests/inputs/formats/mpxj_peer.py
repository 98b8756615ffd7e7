"""Schedules each file in a folder with MPXJ, and prints when its activities start and finish."""

import json
import sys
from pathlib import Path

from sanxl.inputs.formats.mpxj_child import start_java


def scheduled(java, path):
    project = java("org.mpxj.reader.UniversalProjectReader")().read(str(path))
    is_primavera = path.suffix == ".xer"
    scheduler = java(f"org.mpxj.cpm.{'Primavera' if is_primavera else 'Microsoft'}Scheduler")()
    for task in project.getTasks() if is_primavera else ():
        # Its reader works this out from the stored dates, which these files do not have.
        task.setDuration(task.getPlannedDuration())
    properties = project.getProjectProperties()
    scheduler.schedule(
        project, properties.getPlannedStart() if is_primavera else properties.getStartDate()
    )
    return {
        str(task.getActivityID() if is_primavera else task.getID()): [
            str(task.getActualStart() or task.getEarlyStart()),
            str(task.getActualFinish() or task.getEarlyFinish()),
        ]
        for task in project.getTasks()
        if not task.getSummary() and (task.getActivityID() or not is_primavera)
    }


if __name__ == "__main__":
    peer, folder = start_java("bundled"), Path(sys.argv[1])
    found = {path.name: scheduled(peer, path) for path in sorted(folder.glob("*.x[me][lr]"))}
    (folder / "peer.json").write_text(json.dumps(found))
