using System.Text;
using DistributedMapf.Formats;

namespace DistributedMapf.Core.Tests;

public class RefusedFileTests : FileTest
{
    private const string Open = "map:\n  dimensions: [4, 2]\n";
    private const string Roadmap = "roadmap:\n  undirected: true\n  edges: [[a, b]]\n";

    [Theory]
    [InlineData("100000,100000\n", 1, "over the limit")]
    [InlineData("4,2\n....\n....\n", 2, "seem to be swapped")]
    [InlineData("map:\n  dimensions: [100000, 100000]\n", 2, "over the limit")]
    [InlineData("map:\n  dimensions: [4, 2, 3]\n", 2, "[width, height]")]
    [InlineData(Open + "  obstacles: [[1, 3]]\n", 3, "x and y swapped")]
    [InlineData(Open + "  dimensions: [4, 3]\n", 3, "given twice")]
    [InlineData(Open + "agents:\n  - start: [1, 3]\n    goal: [0, 2]\n", 4, "x and y swapped")]
    [InlineData(Open + "agents:\n  - start: [0, 0]\n    potentialGoals: [[1, 0], [2, 0]]\n", 5, "potentialGoals")]
    [InlineData(Open + "agents: &all\n  - *all\n", 4, "alias")]
    [InlineData(Open + "agents: [\n", 4, "YAML is damaged")]
    [InlineData(Roadmap + "  conflicts: [[0]]\n", 4, "'conflicts'")]
    [InlineData(Roadmap + "  allow_wait_actions: false\n", 4, "allow_wait_actions")]
    [InlineData(Roadmap + "  vertices: {a: [0, 0]}\n", 3, "no position")]
    [InlineData("roadmap:\n  edges: [[a, b]]\n", 2, "'undirected'")]
    [InlineData(
        "<root><map><width>100000</width><height>100000</height>\n<grid><row>0</row></grid></map></root>",
        2,
        "over the limit")]
    [InlineData("<?xml version=\"1.0\"?>\n<!DOCTYPE a [<!ENTITY b \"0 0\"><!ENTITY c "
        + "\"&b;&b;\">]>\n<grid><row>&c;</row></grid>", 2, "DOCTYPE")]
    [InlineData("\n<graph>\n<node id=\"a\"/>\n<edge source=\"a\" target=\"b\"/></graph>", 4, "vertex 'b'")]
    [InlineData("<graph><node id=\"a\"/>\n<agent start_id=\"0\" goal_id=\"1\"/></graph>", 2, "goal_id")]
    [InlineData("<grid>\n<row>0</grid>", 2, "XML is damaged")]
    [InlineData("Agent 0: (0,0)\n", 1, "this is a plan, not a map")]
    public void A_wrong_problem_is_refused_with_its_line(string text, int line, string cause) =>
        AssertRefused(() => Samples.Source(text, null).ToProblem(null, default), "map", line, cause);

    [Theory]
    [InlineData("3\n0,0,1,3,\n", 1, "but the file lists 1")]
    [InlineData("1\n0,0,1\n", 2, "four whole numbers")]
    [InlineData("1\n0,0,3,1,\n", 2, "x and y swapped")]
    [InlineData("version 1\n0 m 2 4 0 0 1 3 0\n", 2, "x and y seem to be swapped")]
    [InlineData("version 1\n0;m;4;2;0;0;1,000;1;0\n", 2, "goal x must be a whole number")]
    public void Wrong_agents_are_refused_with_their_line(string text, int line, string cause) =>
        AssertRefused(() => Samples.Source(Samples.MovingAiMap, text).ToProblem(null, default), "agents", line, cause);

    [Theory]
    [InlineData("agents=2\nsolved=0\nsolution=\n", 2, "did not find one")]
    [InlineData("makespan=4\nsolved=1\n0:(0,0),(1,1),\n2:(0,0),(1,1),\n", 4, "expected step 1")]
    [InlineData("solved=1\nmakespan=4\n0:(0,0),(1,1),\n", 2, "ends after step 0")]
    [InlineData("0:(0,0),(1,1),\n1:(0,0),\n", 2, "has 1 agent,")]
    [InlineData("statistics:\n  success: 0\n", 1, "did not find one")]
    [InlineData("schedule:\n  a:\n    - {x: 0, y: 0, t: 0}\n    - {x: 0, y: 0, t: 0}\n", 4, "begin at 0 and rise")]
    [InlineData(
        "schedule:\n  a:\n    - {x: 0, y: 0, t: 0}\n    - {x: 1, y: 0, t: 2000000000}\n", 4, "more than the limit")]
    [InlineData("agents,path\n2,\"99999999999999999999w\nw\"\n", 2, "more than the limit")]
    [InlineData("agents,path\n2,\"r\nrx\"\n", 3, "not 'x'")]
    [InlineData("agents,path\n2,\"r\n90000r\"\n", 3, "far off the map")]
    [InlineData("agents,path\n2,\"r\n", 2, "never closes")]
    [InlineData("agents,path\n1,r\n2,\"r\nr\"\n", 1, "choose one with `ProblemFile.Read(count)`")]
    public void A_wrong_plan_is_refused_with_its_line(string text, int line, string cause) =>
        AssertRefused(() => Samples.Source().ReadPlan(Samples.File(text), null), "file", line, cause);

    [Fact]
    public void Aliases_are_never_expanded_and_nesting_is_limited()
    {
        var laughs = string.Concat(
            Enumerable.Range(1, 40)
                .Select(level => $"l{level}: &l{level} [*l{level - 1}, *l{level - 1}, *l{level - 1}]\n"));
        Assert.Equal(8, Samples.Source($"{Open}l0: &l0 [0, 0]\n{laughs}", null).Map.PlaceCount);
        var copies = string.Concat(Enumerable.Range(0, 300).Select(agent => $"  a{agent}: *long\n"));
        var longPaths = $"schedule:\n  b: &long [{{x: 0, y: 0}}, {{x: 1, y: 0, t: 999999}}]\n{copies}";
        AssertRefused(() => PlanFile.Read(Samples.File(longPaths), null), "file", 202, "more than the limit");
        AssertRefused(() => Samples.Source($"map: {new string('[', 100_000)}", null), "map", 1, "nested");
        AssertRefused(() => Samples.Source(string.Concat(Enumerable.Repeat("<a>", 100_000)), null), "map", 1, "nested");
    }

    [Fact]
    public void A_plan_that_fits_only_with_x_and_y_swapped_is_told_so()
    {
        var plan = new Plan(Samples.Paths.Select((path, agent) => ($"{agent}", path.Select(AgentList.Transposed))));
        Assert.Contains(PlanValidator.FindFaults(Samples.Source().ToProblem(null, default), plan), fault =>
            fault.Message.Contains("x and y swapped", StringComparison.Ordinal));
    }

    [Fact]
    public void A_damaged_file_gives_a_result_or_an_error_that_names_it()
    {
        var read = 0;
        var refused = 0;
        for (var seed = 0; seed < 700; seed++)
        {
            var random = new Random(seed);
            foreach (var (map, agents) in Samples.Grids.Values.Concat(Samples.Roadmaps.Values))
            {
                Try(
                    seed,
                    () =>
                        new ProblemSource(Damaged(map, random), agents is null ? null : Samples.File(agents))
                            .ToProblem(null, default));
                if (agents is not null)
                {
                    Try(seed, () =>
                        new ProblemSource(Samples.File(map), Damaged(agents, random)).ToProblem(null, default));
                }
            }

            foreach (var plan in Samples.Plans.Values)
                Try(seed, () => Validate(Damaged(plan, random)));
        }

        Assert.InRange(read, refused / 50, refused);

        static object Validate(InputFile file)
        {
            var problem = Samples.Source().ToProblem(null, default);
            var plan = Samples.Source().ReadPlan(file, 2);
            return PlanValidator.FindFaults(problem, plan).Take(10).ToList();
        }

        void Try(int seed, Func<object> open)
        {
            var fault = Record.Exception(open);
            Assert.True(fault is null or InputException { File: not null }, $"seed {seed}: {fault}");
            (fault is null ? ref read : ref refused)++;
        }
    }

    private static InputFile Damaged(string text, Random random)
    {
        string[] splinters =
        [
            "-1", "99999", "2147483648", "1e999", "NaN", "\n", "\r", "\"", ",", ";", ":", "(", "[", "{", "<", "&a ",
            "*a", "- ", "!", "#", "\t", "=", "\u2028", "\uFEFF", "%", "?", "---\n", "\\",
        ];
        List<byte> bytes = [.. Encoding.UTF8.GetBytes(text)];
        for (var left = 1 + random.Next(3); left > 0 && bytes.Count > 0; left--)
        {
            var at = random.Next(bytes.Count);
            var length = Math.Min(bytes.Count - at, 1 + random.Next(random.Next(4) == 0 ? 200 : 4));
            var piece = bytes.GetRange(at, length);
            var kind = random.Next(5);
            bytes.RemoveRange(at, kind < 2 ? length : 0);
            bytes.InsertRange(
                at,
                kind switch
                {
                    0 => [],
                    1 or 2 => Encoding.UTF8.GetBytes(splinters[random.Next(splinters.Length)]),
                    3 => piece,
                    _ => [(byte)random.Next(256)],
                });
        }

        return new("file", [.. bytes]);
    }
}
