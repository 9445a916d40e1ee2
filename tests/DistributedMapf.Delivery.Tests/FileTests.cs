using System.Text;
using DistributedMapf.Formats;

namespace DistributedMapf.Delivery.Tests;

public sealed class FileTests
{
    private const string SiteText = """
        /* A comment. */ {"format": "dmapf-site", "version": 1.0, "nodes": [
          {"id": "P", "x": 0, "y": 1, "role": "parking", "facing": 180},
          {"id": 7, "x": 0, "y": 0, "note": {"skipped": []}},
          {"id": "Süd", "x": -1.5, "y": 0, "role": "Pickup", "facing": 270},
          {"id": "B", "x": 2, "y": 0, "role": "endpoint", "facing": null}],
         "edges": [["P", 7], [7, "Süd"],
          ["7", "B"]]}
        """;

    private static readonly Site Site = SiteJson.Read(Sites.File(SiteText));
    private static readonly DeliveryTask[] Tasks = [new("Süd", "B", 1.5), new("B", "B", 1200)];

    [Fact]
    public void A_site_its_tasks_and_their_schedule_are_read_as_they_were_written()
    {
        using var files = new Scratch();
        const string NeedsQuoting = "a \"b\", c";
        var extraNode = new SiteNode(NeedsQuoting, 0, -1, NodeRole.Delivery);
        var site = new Site([.. Site.Nodes, extraNode], [.. Site.Edges, ("7", NeedsQuoting)]);
        var problem = new DeliveryProblem(site, [.. Tasks, new("B", NeedsQuoting, 1.234)]);
        var schedule = problem.Solve(new() { Durations = new() { Move = 0.1 } });

        DeliveryFile.WriteSite(site, files["site"]);
        DeliveryFile.WriteTasks(problem.Tasks, files["tasks"]);
        DeliveryFile.WriteSchedule(schedule, files["schedule"]);

        var read = DeliveryFile.ReadProblem(files["site"], files["tasks"]);
        var readSchedule = DeliveryFile.ReadSchedule(files["schedule"]);
        Assert.Equal(new("Süd", -1.5, 0, NodeRole.Pickup, 270), read.Site.Nodes[2]);
        Assert.Equal(site.Nodes, read.Site.Nodes);
        Assert.Equal(site.Edges, read.Site.Edges);
        Assert.Equal(problem.Tasks, read.Tasks);
        Assert.Equal(schedule.Agents[0].Actions, readSchedule.Agents[0].Actions);
        Assert.Equal(schedule.Durations, readSchedule.Durations);
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2", 1, "version 2")]
    [InlineData("dmapf-site", "dmapf-plan", 1, "'dmapf-site' file is needed")]
    [InlineData("\"id\": \"B\"", "\"id\": \"P\"", 5, "'P' is listed twice")]
    [InlineData("\"x\": 2, ", "", 5, "needs an id, an x and a y")]
    [InlineData("\"x\": 2", "\"x\": 0", 5, "'B' lies on '7'")]
    [InlineData("\"x\": 2", "\"x\": 1e7", 5, "within 1000000")]
    [InlineData("\"x\": 2", "\"x\": 1e999", 5, "x must be a number")]
    [InlineData("Pickup", "dock", 4, "not 'dock'")]
    [InlineData("270", "720", 4, "facing of -360 to 360")]
    [InlineData("[\"7\", \"B\"]", "[\"7\", \"C\"]", 7, "'C', which is not among")]
    [InlineData("[\"7\", \"B\"]", "[\"B\", \"B\"]", 7, "to itself")]
    [InlineData("[\"7\", \"B\"]", "[\"7\", \"B\", 4]", 7, "its two ends")]
    [InlineData("[\"7\", \"B\"]", "[\"7\", \"P\"]", 5, "'B' is cut off")]
    [InlineData("[\"7\", \"B\"]", "[\"Süd\", \"B\"]", 4, "'Süd' is on the way from 'P' to 'B'")]
    [InlineData("\"parking\"", "\"floor\"", null, "has 0 for a fleet of 1")]
    public void A_wrong_site_is_refused_before_planning(string old, string wrong, int? line, string cause)
    {
        var file = Sites.File(SiteText.Replace(old, wrong, StringComparison.Ordinal));

        Sites.AssertRefused(() => new DeliveryComputation(new(SiteJson.Read(file), []), new()), line, cause);
    }

    [Theory]
    [InlineData("pickup,delivery,release\nSüd,B,1.5\nB,B,1200")]
    [InlineData("\r\n Pickup , DELIVERY,Release time (s) \r\n\r\nsüd , b,1.5  \r\n,,\r\nB,B,1200,\r\n\x1A")]
    [InlineData("pickup\tdelivery\trelease\rSüd\tB\t1,5\rB\tB\t1 200\r")]
    [InlineData("sep=;\nPickup and delivery\nweek 3, by \"site;\n\npickup;delivery;release\nSüd;B;1,5\nB;B;1.200")]
    [InlineData("pickup,delivery,release\nSüd,B,\"1,5\"\n# later\nB,B,\"1.200,0\"")]
    [InlineData("pickup,delivery,release\nSüd,B,1.5\nB,B,\"1,200\"")]
    [InlineData(",release,note,to,from\n0,1.5,\"two\nlines, \"\"quoted\"\"\",B,Süd\n1,1.2E+3,,\"B\",B")]
    [InlineData("pick-up  drop-off  release\nSüd   B\t1.5\nB B 1200 ")]
    public void A_task_table_reads_as_people_save_it(string text)
    {
        Encoding[] encodings =
            [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1];

        Assert.All(encodings, encoding =>
        {
            byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
            Assert.Equal(Tasks, TaskTable.Read(new("tasks", bytes), Site).Tasks);
        });
    }

    [Theory]
    [InlineData("Süd,B", 1, "under a header")]
    [InlineData("pickup,delivery,to\nB,B,B", 1, "two columns give the delivery")]
    [InlineData("title\n\npickup,delivery\nB,B\n\nB,C", 6, "task 1: the delivery 'C' is not a node")]
    [InlineData("pickup,delivery\nB,Süd", 2, "'Süd' is a pickup node")]
    [InlineData("pickup,delivery\nP,B", 2, "'P' is a parking node")]
    [InlineData("pickup,delivery\nB;B", 2, "needs a pickup and a delivery")]
    [InlineData("pickup,delivery\nB,\"B\nB,B", 2, "never closes")]
    [InlineData("pickup,delivery,release\nB,B,1,5", 2, "4 cells")]
    [InlineData("pickup;delivery;release\nB;B;1,500", 2, "write 1500 or 1,5000")]
    [InlineData("pickup;delivery;release\nB;B;1.500", 2, "write 1500 or 1.5000")]
    [InlineData("pickup,delivery,release\nB,B,08:60", 2, "'08:60' must be a time")]
    [InlineData("pickup,delivery,release\nB,B,31.2.2024", 2, "'31.2.2024' must be a time")]
    [InlineData("pickup,delivery,release\nB,B,NaN", 2, "not 'NaN'")]
    [InlineData("pickup,delivery,release\nB,B,-1", 2, "must be 0 to")]
    public void A_wrong_task_table_is_refused_with_its_line(string text, int line, string cause) =>
        Sites.AssertRefused(() => TaskTable.Read(Sites.File(text), Site), line, cause);

    [Theory]
    [InlineData("""{"type": "fly", "start": 0, "end": 1}""", "not 'fly'")]
    [InlineData("""{"type": "move", "start": 0, "end": 1}""", "needs \"to\"")]
    [InlineData("""{"type": "load", "start": 0, "end": 1}""", "index of its task")]
    [InlineData("""{"type": "wait", "start": 0}""", "a start and an end")]
    public void A_wrong_action_is_refused_with_its_line(string action, string cause)
    {
        var file = Sites.File($$"""
            {"agents": [{"start": "P", "facing": 0, "actions": [
            {{action}}]}]}
            """);

        Sites.AssertRefused(() => ScheduleJson.Read(file), line: 2, cause);
    }

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        using var files = new Scratch();
        using (var huge = File.Create(files["huge"]))
            huge.SetLength(DeliveryLimits.InputBytes + 1);
        var agents = string.Join(',', Enumerable.Repeat("""{"start": "P", "facing": 0}""", DeliveryLimits.Agents + 1));
        var spokes = Enumerable.Range(0, DeliveryLimits.EdgesAtNode + 2)
            .Select(node => new SiteNode($"{node}", node, 0))
            .ToList();

        Sites.AssertRefused(() => DeliveryFile.ReadSite(files["huge"]), null, "64 MiB");
        Sites.AssertRefused(() => ScheduleJson.Read(Sites.File($"{{\"agents\": [{agents}]}}")), 1, "1000 agents");
        Sites.AssertRefused(() => new Site(spokes, spokes.Skip(1).Select(spoke => ("0", spoke.Id))), null, "32 edges");
        Sites.AssertRefused(() => new Site(Enumerable.Repeat(spokes[0], int.MaxValue), []), null, "100000 nodes");
        Sites.AssertRefused(
            () => new DeliveryProblem(Site, Enumerable.Repeat(Tasks[0], int.MaxValue)), null, "1000000 tasks");
    }
}
