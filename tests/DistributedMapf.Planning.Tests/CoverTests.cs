using CsCheck;
using DistributedMapf.Planning.Optimal.Heuristics;

namespace DistributedMapf.Planning.Tests;

public class CoverTests
{
    private const int Agents = 5;
    private const int MostExtra = 3;

    [Fact]
    public void The_cover_is_the_cheapest_of_all_assignments()
    {
        var option = Gen.Select(Gen.Int[0, MostExtra], Gen.Int[0, MostExtra], (first, second) => new Option(first, second));
        var pairs = (from first in Enumerable.Range(0, Agents) from second in Enumerable.Range(0, first) select (first, second)).ToArray();
        option.Array[0, 3].Array[pairs.Length].Sample(
            options =>
            {
                var links = pairs.Zip(options).Where(link => link.Second.Length > 0).ToArray();
                var cover = new Cover(Agents);
                foreach (var ((first, second), choices) in links)
                    cover.Add(first, second, Dependency.OneOf([.. choices]));
                var cheapest = Enumerable.Range(0, 1 << (2 * Agents))
                    .Select(code => Enumerable.Range(0, Agents).Select(agent => (code >> (2 * agent)) & MostExtra).ToArray())
                    .Where(extra => links.All(link => link.Second.Any(choice => extra[link.First.first] >= choice.First && extra[link.First.second] >= choice.Second)))
                    .Min(extra => extra.Sum());
                Assert.Equal(cheapest, cover.Solve());
            },
            seed: "0000DmapfCvr1",
            iter: 200,
            threads: 1);
    }

    [Fact]
    public void A_cover_too_hard_to_finish_is_still_a_lower_bound()
    {
        // In a clique of weight 2 every agent must pay 1.
        const int Clique = 40;
        var cover = new Cover(Clique);
        for (var first = 0; first < Clique; first++)
        {
            for (var second = 0; second < first; second++)
                cover.Add(first, second, Dependency.Weighted(2));
        }

        Assert.InRange(cover.Solve(), Clique / 2, Clique);
    }
}
