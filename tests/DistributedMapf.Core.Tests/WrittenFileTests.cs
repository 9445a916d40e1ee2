using DistributedMapf.Formats;

namespace DistributedMapf.Core.Tests;

public class WrittenFileTests : FileTest
{
    private static readonly string[] OddNames = ["no", "a: b", "\"quoted\" \\", "two\nlines", "007", "#", "🤖", ""];

    [Theory]
    [InlineData(PlanFormat.Json)]
    [InlineData(PlanFormat.Paths)]
    [InlineData(PlanFormat.Lacam)]
    [InlineData(PlanFormat.LibMrp)]
    [InlineData(PlanFormat.Tracker)]
    public void Random_walks_on_a_grid_that_is_not_square_come_back_the_same(PlanFormat format)
    {
        var map = Map.Grid(9, 4, [.. Enumerable.Repeat(true, 36)]);
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var plan = new Plan(
                Enumerable.Range(0, 1 + random.Next(5))
                    .Select(agent => ($"{agent}", Walk(map, new(agent, 1), random).AsEnumerable())));
            var problem = new Problem(
                map,
                plan.Names.Select((name, agent) => new Agent(name, plan.PathOf(agent)[0], plan.PathOf(agent)[^1])),
                new(AtGoal.Vanish));
            if (plan.Cost == 0)
                continue;
            var path = Path.Combine(Folder, "plan");
            PlanFile.Write(plan, path, format);
            var copy = PlanFile.Read(path, problem);
            Assert.Equal(plan.Names, copy.Names);
            Assert.All(
                Enumerable.Range(0, plan.Names.Count),
                agent => Assert.Equal(plan.PathOf(agent), copy.PathOf(agent)));
        }
    }

    [Fact]
    public void Any_names_survive_yaml()
    {
        var map = Map.Roadmap(
            OddNames.Select((name, index) => (name, new Point(index / 3.0, -index))),
            OddNames.Zip(OddNames[1..]));
        Agent[] agents = [.. OddNames.Select(name => new Agent(name, new(name), new(name)))];
        var path = Path.Combine(Folder, "a.yaml");
        OutputFile.WriteText(path, writer => LibMrpProblem.Write(map, agents, writer));
        var problem = ProblemFile.Read(path);
        Assert.Equal(agents, problem.Agents);
        Assert.Equal(map.Successors.Targets, problem.Map.Successors.Targets);
        Assert.All(
            OddNames,
            name => Assert.Equal(map.PositionOf(new Place(name)), problem.Map.PositionOf(new Place(name))));

        PlanFile.Write(new(OddNames.Select(name => (name, (IEnumerable<Place>)[new(name)]))), path, PlanFormat.LibMrp);
        var plan = PlanFile.Read(path);
        Assert.Equal(OddNames, plan.Names);
        Assert.Empty(PlanValidator.FindFaults(problem, plan));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("a,\"b\"\nc", "\"a,\"\"b\"\" c\"")]
    public void A_name_stays_text_in_a_table(string name, string cell) => Assert.Equal(cell, CsvText.Cell(name));

    private static List<Place> Walk(Map map, Place start, Random random)
    {
        List<Place> path = [start];
        for (var steps = random.Next(3) * random.Next(8); steps > 0; steps--)
        {
            var (across, down) = random.Next(2) == 0 ? (random.Next(3) - 1, 0) : (0, random.Next(3) - 1);
            path.Add(
                new Place(path[^1].X + across, path[^1].Y + down) is var next && map.IsFree(next) ? next : path[^1]);
        }

        return path;
    }
}
