using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Two members of a group get past each other only if, for one of the options, each costs at least its part of it.</summary>
internal sealed record Link(int First, int Second, (long First, long Second)[] Options)
{
    /// <summary>The least that must be added to the members' costs to meet an option.</summary>
    public long Shortfall(ReadOnlySpan<long> costs)
    {
        var least = Ticks.Never;
        foreach (var (first, second) in Options)
            least = Math.Min(least, Math.Max(0, first - costs[First]) + Math.Max(0, second - costs[Second]));
        return least;
    }

    public bool Touches(int member) => First == member || Second == member;
}

/// <summary>
/// The least total that must be added to a group's costs to meet all of its links. Each connected part is solved by
/// branch and bound over the options; after too many steps the bounds of the open branches stand in, so it is never too high.
/// </summary>
internal sealed class Cover(Meter meter)
{
    private const int MostSteps = 200;

    private readonly List<Link> scratch = [];
    private long[] costs = [];
    private long[] markedAt = [];
    private long marks;
    private int steps;

    /// <param name="links">The links to meet.</param>
    /// <param name="memberCosts">Used as scratch space, and left as it was.</param>
    public long Solve(IEnumerable<Link> links, long[] memberCosts)
    {
        scratch.Clear();
        scratch.AddRange(links);
        costs = memberCosts;
        if (markedAt.Length < costs.Length)
            markedAt = new long[costs.Length];
        return Math.Min(Ticks.Never, SolveParts(CollectionsMarshal.AsSpan(scratch), Ticks.Never, isOutermost: true));
    }

    private long SolveParts(Span<Link> links, long enough, bool isOutermost)
    {
        var unmet = 0;
        for (var index = 0; index < links.Length; index++)
        {
            if (links[index].Shortfall(costs) > 0)
                Swap(links, index, unmet++);
        }

        var total = 0L;
        for (links = links[..unmet]; !links.IsEmpty && total < enough;)
        {
            var size = GatherPart(links);
            steps = isOutermost ? 0 : steps;
            total += size == 1 ? links[0].Shortfall(costs) : Branch(links[..size], enough - total);
            links = links[size..];
        }

        return total;
    }

    private long Branch(Span<Link> part, long enough)
    {
        meter.Spend(1);
        var floor = MatchingBound(part);
        if (floor >= enough || ++steps > MostSteps)
            return floor;
        var link = part[0];
        var (first, second, best) = (costs[link.First], costs[link.Second], enough);
        foreach (var option in link.Options)
        {
            (costs[link.First], costs[link.Second]) = (Math.Max(first, option.First), Math.Max(second, option.Second));
            var paid = costs[link.First] + costs[link.Second] - first - second;
            if (paid < best && best > floor)
                best = Math.Min(best, paid + SolveParts(part, best - paid, isOutermost: false));
        }

        (costs[link.First], costs[link.Second]) = (first, second);
        return Math.Max(best, floor);
    }

    /// <summary>Links that share no member are paid for apart. Leaves the dearest link first.</summary>
    private long MatchingBound(Span<Link> part)
    {
        Span<long> savings = part.Length <= 128 ? stackalloc long[part.Length] : new long[part.Length];
        for (var index = 0; index < part.Length; index++)
            savings[index] = -part[index].Shortfall(costs);
        savings.Sort(part);
        marks++;
        var total = 0L;
        for (var index = 0; index < part.Length; index++)
        {
            if (markedAt[part[index].First] == marks || markedAt[part[index].Second] == marks)
                continue;
            markedAt[part[index].First] = markedAt[part[index].Second] = marks;
            total = Math.Min(Ticks.Never, total - savings[index]);
        }

        return total;
    }

    /// <summary>Moves the links that are connected to the first one to the front, and counts them.</summary>
    private int GatherPart(Span<Link> links)
    {
        markedAt[links[0].First] = markedAt[links[0].Second] = ++marks;
        var size = 1;
        for (var index = 1; index < links.Length; index++)
        {
            if (markedAt[links[index].First] != marks && markedAt[links[index].Second] != marks)
                continue;
            markedAt[links[index].First] = markedAt[links[index].Second] = marks;
            Swap(links, index, size);
            index = size++;
        }

        return size;
    }

    private static void Swap(Span<Link> links, int one, int other) => (links[one], links[other]) = (links[other], links[one]);
}
