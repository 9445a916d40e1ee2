using CsCheck;
using DistributedMapf.Planning.Covering;
using DistributedMapf.Planning.Optimal.Heuristics;

namespace DistributedMapf.Planning.Tests;

public class CoverTests
{
    private const int Agents = 5;
    private const int MostCost = 3;
    private const string Seed = "0000DmapfCvr1";

    private static readonly Gen<CostPair> Option =
        Gen.Select(Gen.Long[0, MostCost], Gen.Long[0, MostCost], (first, second) => new CostPair(first, second));

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 1)]
    [InlineData(2, 1_000_000_007)]
    public void The_cover_is_the_cheapest_of_all_assignments(int mostPresentCost, long unit)
    {
        var pairs = PairsOf(Agents);
        var cover = new VertexCover();
        Gen.Select(Option.Array[0, 3].Array[pairs.Length], Gen.Long[0, mostPresentCost].Array[Agents]).Sample(
            (options, presentCosts) =>
            {
                var edges = pairs.Zip(options, (pair, own) => new DependencyEdge(pair.First, pair.Second, own))
                    .Where(edge => edge.Options.Length > 0)
                    .ToArray();
                cover.Clear();
                foreach (var edge in edges)
                    cover.Add(edge with { Options = CostPair.ParetoFront(Scale(edge.Options, unit)) });
                var costs = Array.ConvertAll(presentCosts, cost => unit * cost);

                Assert.Equal(unit * CheapestAssignment(edges, presentCosts, MostCost), cover.Solve(costs));
                Assert.Equal(presentCosts.Select(cost => unit * cost), costs);
            },
            seed: Seed,
            iter: 200,
            threads: 1);
    }

    [Fact]
    public void A_cover_too_hard_to_finish_is_still_a_lower_bound()
    {
        // In a clique of weight 2 every agent must pay 1.
        const int Clique = 40;
        var cover = new VertexCover();
        foreach (var (first, second) in PairsOf(Clique))
            cover.Add(new(first, second, Dependency.Weighted(2).Options));

        Assert.InRange(cover.Solve(new long[Clique]), Clique / 2, Clique);
    }

    [Fact]
    public void A_cover_that_runs_out_of_branches_is_never_above_the_cheapest_assignment()
    {
        const int Size = 8;
        const int MostWeight = 10;
        var unfinished = 0;
        for (var seed = 0; seed < 4; seed++)
        {
            var random = new Random(seed);
            var edges = Array.ConvertAll(PairsOf(Size), pair =>
            {
                var weight = random.Next(8, MostWeight + 1);
                return new DependencyEdge(pair.First, pair.Second, Dependency.Weighted(weight).Options);
            });
            var cover = new VertexCover();
            foreach (var edge in edges)
                cover.Add(edge);

            Assert.InRange(cover.Solve(new long[Size]), 1, CheapestAssignment(edges, new long[Size], MostWeight));
            unfinished += cover.Branches > 400 ? 1 : 0;
        }

        Assert.True(unfinished > 0, "every cover was finished");
    }

    [Fact]
    public void Edges_with_no_option_make_the_cover_impossible_without_overflow()
    {
        const int Size = 20;
        var cover = new VertexCover();
        for (var agent = 1; agent < Size; agent++)
            cover.Add(new(agent - 1, agent, []));

        Assert.Equal(VertexCover.Impossible, cover.Solve(new long[Size]));
    }

    [Fact]
    public void The_Pareto_front_keeps_just_the_pairs_that_no_other_beats_by_rising_sum() => Option.Array[0, 8].Sample(
        pairs =>
        {
            var unbeaten = pairs.Where(pair =>
                !pairs.Any(other => other != pair && other.First <= pair.First && other.Second <= pair.Second));

            var front = CostPair.ParetoFront(pairs.ToArray());

            Assert.Equal(unbeaten.Distinct().OrderBy(pair => pair.First), front.OrderBy(pair => pair.First));
            Assert.Equal(front.OrderBy(pair => pair.Sum), front);
        },
        seed: Seed,
        iter: 200,
        threads: 1);

    private static (int First, int Second)[] PairsOf(int agents) =>
        [.. from first in Enumerable.Range(0, agents) from second in Enumerable.Range(0, first) select (first, second)];

    private static CostPair[] Scale(CostPair[] options, long unit) =>
        Array.ConvertAll(options, option => new CostPair(unit * option.First, unit * option.Second));

    /// <summary>
    /// Tries every cost from the present one to the most for each agent, and gives the least total rise.
    /// </summary>
    private static long CheapestAssignment(DependencyEdge[] edges, long[] presentCosts, int mostCost)
    {
        var costs = new long[presentCosts.Length];
        var least = long.MaxValue;
        Assign(agent: 0, rise: 0);
        return least;

        void Assign(int agent, long rise)
        {
            if (agent == costs.Length)
            {
                least = rise;
                return;
            }

            var decided = Array.FindAll(edges, edge => Math.Max(edge.First, edge.Second) == agent);
            for (costs[agent] = presentCosts[agent]; costs[agent] <= mostCost; costs[agent]++)
            {
                var riseSoFar = rise + costs[agent] - presentCosts[agent];
                if (riseSoFar < least && Array.TrueForAll(decided, IsMet))
                    Assign(agent + 1, riseSoFar);
            }
        }

        bool IsMet(DependencyEdge edge)
        {
            foreach (var option in edge.Options)
            {
                if (costs[edge.First] >= option.First && costs[edge.Second] >= option.Second)
                    return true;
            }

            return false;
        }
    }
}
