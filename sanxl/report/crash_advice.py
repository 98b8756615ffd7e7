"""What to do with each activity of a crash table, in words."""

from sanxl.results.result import Result
from sanxl.wording import amount


def crash_advice(result: Result) -> dict[str, str]:
    """A sentence for each activity with a crash time. Times and costs are for the planned work."""
    project, advice = result.project, {}
    for activity, curve in zip(project.activities, project.terms.curves, strict=True):
        if (
            activity.crash_time is None
            or activity.is_milestone
            or activity.id in project.status.finishes
        ):
            continue
        share = project.status.work[activity.id].mean / activity.work.mean  # that is left to do
        work, staff = (
            share * activity.planned_duration,
            result.plan.activities[activity.id].allocation,
        )
        saved = work - curve.duration(work, staff)
        if abs(saved) < 5e-4 * work:
            advice[activity.id] = (
                "cannot be shortened" if activity.max_allocation == 1 else "keep the normal time"
            )
            continue
        periods = amount(abs(saved), 3)
        unit = project.time_unit or "periods"
        extra = curve.cost(work, staff) - curve.cost(work, 1.0)
        adapts = result.policy and result.policy[activity.id].adapts
        advice[activity.id] = (
            f"{'shorten' if saved > 0 else 'lengthen'} by {periods} "
            f"{unit.removesuffix('s') if periods == '1' else unit}, for {amount(extra)}"
            + (", at the average allocation" if adapts else "")
        )
    return advice
