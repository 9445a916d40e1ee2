using DistributedMapf.Formats;

namespace DistributedMapf.Core.Tests;

/// <summary>The headers and release times that people write in a table of tasks.</summary>
public class TaskTableTests : FileTest
{
    [Theory]
    [InlineData("Pickup Location,Delivery Location,Release Time")]
    [InlineData("pick-up station,Drop-off point,released at")]
    [InlineData("# start, goal\npickup,delivery,release")]
    [InlineData("Source,Destination,release (s)")]
    [InlineData("from_node,to_node,releaseStep")]
    public void A_header_may_use_other_words(string header)
    {
        var problem = Read($"{header}\nrack,dock,12\n");
        Assert.Equal([new("rack", "dock", 12)], problem.Tasks);
        Assert.Empty(problem.Warnings);
    }

    [Theory]
    [InlineData("pickup,delivery,Released By", 0, "'Released By'")]
    [InlineData("pickup,delivery,release no", 0, "'release no'")]
    [InlineData("pickup,delivery,Pickup Location", 0, "'Pickup Location'")]
    [InlineData("pickup,delivery,ready", 0, "name it 'release'")]
    [InlineData("pickup,delivery,Qty", 0, "each row is one load")]
    [InlineData("pickup,delivery,realease", 12, "'realease' was read as 'release'")]
    [InlineData("pickup,delivery,release (min)", 12, "not converted")]
    public void Any_other_column_is_named(string header, double release, string warning)
    {
        var problem = Read($"{header}\nrack,dock,12\nrack,dock,12\n");
        Assert.Equal(new("rack", "dock", release), problem.Tasks[1]);
        Assert.Contains(warning, Assert.Single(problem.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("8:30|08:00|", 1800, 0, 0)]
    [InlineData("11:59:30 AM|12:00 pm|1 PM", 0, 30, 3630)]
    [InlineData("23:50:00.5|24:10|25:00", 0, 1199.5, 4199.5)]
    [InlineData("2026-12-31 23:59|2027-01-01T00:01:00|2027-01-02", 0, 120, 86_460)]
    [InlineData("2026-03-29T01:30+01:00|2026-03-29T03:30+02:00|2026-03-29T00:31Z", 0, 3600, 60)]
    [InlineData("1.2.2026 6:00|2.2.2026 6:00|02.02.26 06:01", 0, 86_400, 86_460)]
    [InlineData("12/01/2026|13/01/2026|14/01/2026", 0, 86_400, 172_800)]
    [InlineData("1/12/2026|1/13/2026|1/13/2026 1:00 AM", 0, 86_400, 90_000)]
    [InlineData("3/4/2026 8:00|3/4/2026 8:01|3/4/2026 8:02", 0, 60, 120)]
    [InlineData("24 Dec 2026|25-Dec-26|December 26, 2026 0:01", 0, 86_400, 172_860)]
    public void Clock_times_and_dates_count_in_seconds_from_the_earliest(
        string cells,
        double first,
        double second,
        double third) =>
        Assert.Equal([first, second, third], Read(WithReleases(cells)).Tasks.Select(task => task.Release));

    [Fact]
    public void A_release_may_have_its_date_in_another_column() =>
        Assert.Equal(
            [0, 600],
            Read(
                "pickup,delivery,release date,release time\nrack,dock,2026-12-24,23:55\nrack,dock,2026-12-25,00:05\n")
                    .Tasks.Select(task => task.Release));

    [Theory]
    [InlineData("3/4/2026|4/4/2026", 2, "day or its month first")]
    [InlineData("13/4/2026|4/14/2026", 2, "others their month")]
    [InlineData("08:00|90", 3, "or all must be numbers")]
    [InlineData("90|08:00", 3, "must be a number")]
    [InlineData("08:00|2026-12-24 08:00", 3, "write them alike")]
    [InlineData("2026-12-24 08:00Z|2026-12-24 09:00", 3, "time zone")]
    [InlineData("13:00 PM", 2, "must be a time")]
    public void A_release_that_could_mean_two_things_is_refused(string cells, int line, string cause) =>
        AssertRefused(() => Read(WithReleases(cells)), "file", line, cause);

    [Fact]
    public void Clock_times_that_seem_to_pass_midnight_are_warned_of() =>
        Assert.StartsWith(
            "file:3: the release '00:10' counts as earlier",
            Assert.Single(Read(WithReleases("23:50|00:10")).Warnings),
            StringComparison.Ordinal);

    [Theory]
    [InlineData("46380.33|46381.5")]
    [InlineData("1798099200|1798101000")]
    public void Dates_as_a_spreadsheets_or_unix_numbers_are_warned_of(string cells) =>
        Assert.Contains(
            "if these numbers stand for dates",
            Assert.Single(Read(WithReleases(cells)).Warnings),
            StringComparison.Ordinal);

    [Fact]
    public void No_cell_is_written_as_a_formula_and_every_id_is_read_back()
    {
        string[] ids =
        [
            "=1+1", "'=1+1", "+7", "-7", "@door", "\t=cmd", "a;=b", "say \"a\", b", "'quoted'", "two\nlines",
        ];
        var site = new Site(ids.Select((id, index) => new SiteNode(id, index, 0, NodeRole.Endpoint)), []);
        DeliveryTask[] tasks = [.. ids.Select(id => new DeliveryTask(id, id))];
        var text = new StringWriter { NewLine = "\n" };

        TaskTable.Write(tasks, text);

        Assert.DoesNotMatch("(?m)(^|,)\"?\\s*[=+@-]", text.ToString());
        Assert.Equal(tasks, TaskTable.Read(Samples.File(text.ToString()), site).Tasks);
        Assert.Equal([new("=1+1", "-7")], TaskTable.Read(Samples.File("pickup,delivery\n=1+1,-7\n"), site).Tasks);
    }

    private static string WithReleases(string cells) =>
        $"pickup;delivery;release\n{string.Concat(cells.Split('|').Select(cell => $"rack;dock;{cell}\n"))}";

    private static DeliveryProblem Read(string text) => TaskTable.Read(Samples.File(text), Readings.Site);
}
