namespace DistributedMapf.Execution;

/// <summary>Decides whether a plan can become a graph, and in which model.</summary>
internal static class PlanAdmission
{
    /// <exception cref="InputException">
    /// The plan collides, needs agents to vanish, or has a rotation that the model forbids.
    /// </exception>
    public static ExecutionModel ModelFor(Plan plan, GraphOptions options)
    {
        var wanted = options.Kind == GraphKind.Adg ? ExecutionModel.Strict : options.Model;
        var model = wanted ?? ExecutionModel.Strict;

        // If no model is asked for, rotations are looked for all the same: finding one makes the model lockstep.
        var rotations = wanted == ExecutionModel.Lockstep ? Rotations.Allow : Rotations.Forbid;
        foreach (var fault in PlanValidator.FindFaultsWithoutMap(plan, rotations))
        {
            if (fault.Kind != FaultKind.Rotation)
                throw Refuse(plan, fault, $"{fault.Message}; only a valid plan can become a graph");
            if (wanted is not null)
                throw Refuse(plan, fault, RotationCause(fault, options.Kind));
            model = ExecutionModel.Lockstep;
        }

        if (plan.AtGoal == AtGoal.Vanish)
            CheckAgentsCanStay(plan);
        return model;
    }

    private static string RotationCause(PlanFault fault, GraphKind kind) => kind == GraphKind.Adg
        ? $"{fault.Message}, so the plan has no acyclic ADG; "
            + $"plan again with {Mention.Rotations.SetTo(Rotations.Forbid)}"
        : $"{fault.Message}, which the strict model forbids; plan again with "
            + $"{Mention.Rotations.SetTo(Rotations.Forbid)}, "
            + $"or use {Mention.GraphModel.SetTo(ExecutionModel.Lockstep)}";

    private static void CheckAgentsCanStay(Plan plan)
    {
        var staying = new Plan([.. plan.Names], plan.Paths, plan.Places, AtGoal.Stay);
        if (PlanValidator.FindFaultsWithoutMap(staying, Rotations.Allow).FirstOrDefault() is { } fault)
        {
            throw Refuse(
                plan,
                fault,
                $"the plan needs agents to vanish, but in a graph they stay at their goals, and then {fault.Message}; "
                + $"plan again with {Mention.AtGoal.SetTo(AtGoal.Stay)}");
        }
    }

    private static InputException Refuse(Plan plan, PlanFault fault, string cause) =>
        Origin.Fault(plan.Origin, fault.Agents[0], cause);
}
