using System.Runtime.InteropServices;
using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.Repair;

/// <summary>
/// Large neighbourhood search on one worker's copy of the plan: takes a few agents out, plans them one after another
/// around the rest, and keeps the result if it is cheaper. Each size of neighbourhood is drawn in proportion to the
/// cost that it has lately saved for its effort.
/// </summary>
internal sealed class NeighbourhoodSearch
{
    /// <summary>What is left of a size's past results each time that it is tried.</summary>
    private const double Decay = 0.99;
    private const int EffortPerRepair = 200;
    private static readonly int[] Sizes = [1, 2, 4, 8, 16];

    private readonly SeededRandom random;
    private readonly Neighbourhoods neighbourhoods;
    private readonly TimetableSearch search;
    private readonly (double Saved, double Effort)[] records = Array.ConvertAll(Sizes, _ => (1.0, 1.0));

    public NeighbourhoodSearch(Problem problem, PackedDistanceTables tables, SeededRandom random)
    {
        this.random = random;
        Timetable = new(problem);
        neighbourhoods = new(problem, tables, Timetable, random);
        search = new(problem, tables, Timetable, random);
    }

    public Timetable Timetable { get; }

    /// <summary>
    /// Tries one neighbourhood, and returns the paths that changed; none if it found nothing cheaper.
    /// </summary>
    public AgentPath[] Repair(CancellationToken cancellation)
    {
        var choice = DrawSize();
        var cost = Timetable.Cost;
        var effort = search.Effort;
        var agents = CollectionsMarshal.AsSpan(neighbourhoods.Choose(Sizes[choice]));

        // Half of the time, the delayed agent stays first.
        random.Shuffle(agents[random.Next(2)..]);
        var changed = Replan(agents, cancellation);
        ref var record = ref records[choice];
        record.Saved = (Decay * record.Saved) + cost - Timetable.Cost;
        record.Effort = (Decay * record.Effort) + EffortPerRepair + search.Effort - effort;
        return changed;
    }

    private AgentPath[] Replan(ReadOnlySpan<int> agents, CancellationToken cancellation)
    {
        // This is the delay that the new paths may have between them and still be an improvement.
        var spare = -1;
        var old = new AgentPath[agents.Length];
        var shortest = new int[agents.Length];
        for (var index = 0; index < agents.Length; index++)
        {
            var delay = neighbourhoods.Delay(agents[index]);
            old[index] = new(agents[index], Timetable.Remove(agents[index]));
            shortest[index] = old[index].Path.Length - 1 - delay;
            spare += delay;
        }

        var changes = new AgentPath[agents.Length];
        for (var index = 0; index < agents.Length; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (search.Find(agents[index], shortest[index] + spare, cancellation) is not { } path)
            {
                Timetable.Overwrite(old);
                return [];
            }

            spare -= path.Length - 1 - shortest[index];
            changes[index] = new(agents[index], path);
            Timetable.Add(changes[index]);
        }

        return changes;
    }

    private int DrawSize()
    {
        var draw = random.NextDouble() * records.Sum(record => record.Saved / record.Effort);
        var choice = 0;
        for (; choice < Sizes.Length - 1; choice++)
        {
            draw -= records[choice].Saved / records[choice].Effort;
            if (draw <= 0)
                break;
        }

        // One draw in ten ignores the weights, so that a size that did badly is still tried now and then.
        return random.Next(10) == 0 ? random.Next(Sizes.Length) : choice;
    }
}
