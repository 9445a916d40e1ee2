using System.Globalization;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>The routes that turns have planned, in order, from which the schedule is made. Logbooks of successive turns can be joined end to end.</summary>
internal sealed class Logbook : IDisposable
{
    private readonly MemoryStream stream = new();
    private readonly BinaryWriter writer;

    public Logbook() => writer = new(stream);

    public static Schedule ToSchedule(Scene scene, int fleet, IEnumerable<byte[]> pages)
    {
        var steps = Enumerable.Range(0, fleet).Select(_ => new List<Step>()).ToArray();
        foreach (var page in pages)
        {
            using var reader = Wire.Open(page);
            while (reader.BaseStream.Position < page.Length)
            {
                var (own, dropped) = (steps[reader.ReadInt()], reader.ReadInt());
                own.RemoveRange(own.Count - dropped, dropped);
                own.AddRange(Step.Read(reader));
            }
        }

        return new(steps.Select((own, agent) => Describe(scene, agent, own)), scene.Options.Durations);
    }

    /// <summary>Notes the bearer's turn and applies it to the token.</summary>
    public void Apply(Token token, Turn turn)
    {
        if (turn.Steps is not null)
        {
            var route = token.Agents[token.Bearer].Route;
            writer.WriteNumber(token.Bearer);
            writer.WriteNumber(route.Steps.Length - route.Committed(token.Now).Length);
            Step.Write(writer, turn.Steps);
        }

        token.Apply(turn);
    }

    public void Append(byte[] page) => writer.Write(page);

    public byte[] ToPage() => stream.ToArray();

    public void Dispose() => writer.Dispose();

    private static AgentSchedule Describe(Scene scene, int agent, List<Step> steps)
    {
        var nodes = scene.Layout.Site.Nodes;
        List<ScheduleAction> actions = new(steps.Count);
        long clock = 0;
        foreach (var step in steps)
        {
            if (step.Start > clock)
                actions.Add(new(ActionKind.Wait, Ticks.ToUnits(clock), Ticks.ToUnits(step.Start)));
            var action = new ScheduleAction(step.Kind, Ticks.ToUnits(step.Start), Ticks.ToUnits(step.End));
            actions.Add(step.Kind switch
            {
                ActionKind.Move => action with { To = nodes[step.Target].Id },
                ActionKind.Rotate => action with { Facing = scene.Layout.ToDegrees(step.Target) },
                ActionKind.Wait => action with { Standby = true },
                _ => action with { Task = step.Target },
            });
            clock = step.End;
        }

        var start = scene.StartOf(agent);
        return new(agent.ToString(CultureInfo.InvariantCulture), nodes[start.Node].Id, scene.Layout.ToDegrees(start.Facing), actions);
    }
}
