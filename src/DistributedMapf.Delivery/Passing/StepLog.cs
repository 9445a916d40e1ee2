using System.Globalization;
using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// The changes that turns have made to routes, in order, from which the schedule is made. An entry is an agent, how
/// many of its last steps are dropped, and the steps that follow. Logs of successive turns can be joined end to end.
/// </summary>
internal sealed class StepLog : IDisposable
{
    private readonly MemoryStream stream = new();
    private readonly BinaryWriter writer;

    public StepLog() => writer = new(stream);

    public static Schedule ToSchedule(DeliveryModel model, int fleetSize, IEnumerable<byte[]> logs)
    {
        var stepsOfAgent = Enumerable.Range(0, fleetSize).Select(_ => new List<Step>()).ToArray();
        foreach (var log in logs)
        {
            using var reader = Wire.Open(log);
            while (reader.BaseStream.Position < log.Length)
            {
                var steps = stepsOfAgent[reader.ReadInt()];
                var dropped = reader.ReadInt();
                steps.RemoveRange(steps.Count - dropped, dropped);
                steps.AddRange(reader.ReadSteps());
            }
        }

        return new(stepsOfAgent.Select((steps, agent) => Describe(model, agent, steps)), model.Options.Durations);
    }

    /// <summary>Notes the holder's turn and applies it to the token.</summary>
    public void Apply(Token token, Turn turn)
    {
        if (turn.Steps is not null)
        {
            writer.WriteNumber(token.Holder);
            writer.WriteNumber(token.HolderRecord.Route.CountUncommitted(token.Now));
            writer.WriteSteps(turn.Steps);
        }

        token.Apply(turn);
    }

    public void Append(byte[] log) => writer.Write(log);

    public byte[] ToBytes() => stream.ToArray();

    public void Dispose() => writer.Dispose();

    private static AgentSchedule Describe(DeliveryModel model, int agent, List<Step> steps)
    {
        var nodes = model.Graph.Site.Nodes;
        var lanes = model.Graph.Lanes;
        var scale = SiteGraph.Scale;
        List<ScheduleAction> actions = new(steps.Count);
        long clock = 0;
        foreach (var step in steps)
        {
            if (step.Start > clock)
                actions.Add(new(ActionKind.Wait, scale.ToUnits(clock), scale.ToUnits(step.Start)));
            var action = new ScheduleAction(step.Kind, scale.ToUnits(step.Start), scale.ToUnits(step.End));
            actions.Add(step.Kind switch
            {
                ActionKind.Move => action with { To = nodes[step.To].Id },
                ActionKind.Rotate => action with { Facing = lanes.ToDegrees(step.Facing) },
                ActionKind.Wait => action with { Standby = true },
                _ => action with { Task = step.Task },
            });
            clock = step.End;
        }

        var start = model.StartOf(agent);
        var name = agent.ToString(CultureInfo.InvariantCulture);
        return new(name, nodes[start.Node].Id, lanes.ToDegrees(start.Facing), actions);
    }
}
