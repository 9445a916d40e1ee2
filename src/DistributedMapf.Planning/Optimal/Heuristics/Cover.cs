using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Optimal.Heuristics;

/// <summary>
/// The least total of extra costs, one for each agent, that meets every dependency. Minimum vertex cover and its
/// edge-weighted form are special cases. Each connected part is solved by branch and bound over the options; if that
/// takes too many steps, the least bound among its unexplored branches is used, so the answer is never too high.
/// </summary>
internal sealed class Cover(int agentCount)
{
    private const int MostSteps = 400;

    private readonly List<Link> links = [];
    private readonly int[] extra = new int[agentCount];
    private readonly int[] degree = new int[agentCount];
    private readonly long[] markedAt = new long[agentCount];
    private long marks;
    private int steps;

    public void Clear() => links.Clear();

    public void Add(int first, int second, Dependency dependency)
    {
        foreach (var link in CollectionsMarshal.AsSpan(links))
        {
            if (link.First == first && link.Second == second)
                return;
        }

        links.Add(new(first, second, dependency.Options));
    }

    public long Solve() => SolveParts(CollectionsMarshal.AsSpan(links), long.MaxValue, outermost: true);

    /// <summary>The cost of covering the links, or a lower bound on it that is at least <paramref name="enough"/> unless the steps ran out.</summary>
    private long SolveParts(Span<Link> all, long enough, bool outermost)
    {
        all = all[..KeepUnmet(all)];
        var total = 0L;
        while (!all.IsEmpty && total < enough)
        {
            var size = GatherPart(all);
            if (outermost)
                steps = 0;
            total += size == 1 ? Shortfall(all[0]) : Branch(all[..size], enough - total);
            all = all[size..];
        }

        return total;
    }

    private long Branch(Span<Link> part, long enough)
    {
        var floor = MatchingBound(part);
        if (floor >= enough || ++steps > MostSteps)
            return floor;
        var link = Busiest(part);
        var (first, second) = (extra[link.First], extra[link.Second]);
        var best = enough;
        foreach (var option in link.Options)
        {
            var paid = Rise(option, first, second);
            if (paid >= best)
                continue;
            (extra[link.First], extra[link.Second]) = (Math.Max(first, option.First), Math.Max(second, option.Second));
            best = Math.Min(best, paid + SolveParts(part, best - paid, outermost: false));
            if (best <= floor)
                break;
        }

        (extra[link.First], extra[link.Second]) = (first, second);
        return Math.Max(best, floor);
    }

    private static int Rise(Option option, int first, int second) => Math.Max(0, option.First - first) + Math.Max(0, option.Second - second);

    private int Shortfall(in Link link)
    {
        var least = int.MaxValue;
        foreach (var option in link.Options)
            least = Math.Min(least, Rise(option, extra[link.First], extra[link.Second]));
        return least;
    }

    /// <summary>Moves the links that are not yet met to the front, and counts them.</summary>
    private int KeepUnmet(Span<Link> all)
    {
        var count = 0;
        for (var index = 0; index < all.Length; index++)
        {
            if (Shortfall(all[index]) > 0)
                Swap(all, index, count++);
        }

        return count;
    }

    /// <summary>Moves the links connected to the first one to the front, and counts them.</summary>
    private int GatherPart(Span<Link> all)
    {
        markedAt[all[0].First] = markedAt[all[0].Second] = ++marks;
        var size = 1;
        for (var before = 0; before != size;)
        {
            before = size;
            for (var index = size; index < all.Length; index++)
            {
                if (markedAt[all[index].First] != marks && markedAt[all[index].Second] != marks)
                    continue;
                markedAt[all[index].First] = markedAt[all[index].Second] = marks;
                Swap(all, index, size++);
            }
        }

        return size;
    }

    /// <summary>Links that share no agent are paid for apart.</summary>
    private long MatchingBound(Span<Link> part)
    {
        marks++;
        var total = 0L;
        foreach (ref var link in part)
        {
            if (markedAt[link.First] == marks || markedAt[link.Second] == marks)
                continue;
            markedAt[link.First] = markedAt[link.Second] = marks;
            total += Shortfall(link);
        }

        return total;
    }

    /// <summary>The link whose agents have the most links, as deciding it is likeliest to break the part up.</summary>
    private Link Busiest(Span<Link> part)
    {
        foreach (ref var link in part)
            degree[link.First] = degree[link.Second] = 0;
        foreach (ref var link in part)
        {
            degree[link.First]++;
            degree[link.Second]++;
        }

        var busiest = part[0];
        foreach (ref var link in part)
        {
            if (degree[link.First] + degree[link.Second] > degree[busiest.First] + degree[busiest.Second])
                busiest = link;
        }

        return busiest;
    }

    private static void Swap(Span<Link> all, int one, int other) => (all[one], all[other]) = (all[other], all[one]);

    private readonly record struct Link(int First, int Second, Option[] Options);
}
