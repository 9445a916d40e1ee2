using DistributedMapf.Formats;
using DistributedMapf.Testing;
using static DistributedMapf.Testing.Workbooks;

namespace DistributedMapf.Core.Tests;

public class WorkbookTests : FileTest
{
    private static readonly object?[] Header = ["pickup", "delivery", "release"];

    [Fact]
    public void Each_reader_takes_its_own_sheet_and_names_the_others()
    {
        var bytes = Workbooks.Of(
            ("Notes", [["Plan for Monday"]]),
            ("Floor", [[0, 0, 0, 0], [1, 0, 1, 0]]),
            (
                "Robots",
                [
                    [],
                    [null, "Name", "Start X", "Start Y", "Goal"],
                    [null, "cart, red", 0, 0, "(3, 1)"],
                    [],
                    [null, "lift", 1, 1, "0;0"],
                ]),
            (
                "Tasks",
                [
                    Header,
                    ["rack", "dock", 150.125],
                    ["dock", "dock", new Formula("C2*2", 300.25)],
                    ["rack", "dock", new Styled(2.5, Style.WithUnit)],
                ]));

        var source = new ProblemSource(new("book", bytes), new("book", bytes));
        var tasks = TaskTable.Read(new("book", bytes), Readings.Site);

        Samples.AssertIsTheGrid(source);
        Assert.Equal("cart, red", source.ToProblem(null, default).Agents[0].Name);
        Assert.Equal([150.125, 300.25, 2.5], tasks.Tasks.Select(task => task.Release));
        Assert.Equal(["Notes", "Floor", "Robots"], tasks.Warnings.Select(warning => warning.Split('\'')[1]));
    }

    [Theory]
    [InlineData(nameof(Style.Clock), 8 / 24.0, 8.5 / 24, 1800)]
    [InlineData(nameof(Style.Clock), 46_380.75, 46_381.25, 43_200)]
    [InlineData(nameof(Style.Date), 46_380.999_305_555_6, 46_381, 60)]
    [InlineData(nameof(Style.Duration), 0.5, 1.25, 64_800)]
    public void A_number_that_is_styled_as_a_time_is_a_time(string style, double first, double second, double seconds)
    {
        object?[][] rows =
        [
            Header,
            .. new[] { first, second }.Select(value =>
                new object[] { "rack", "dock", new Styled(value, Enum.Parse<Style>(style)) }),
        ];
        Assert.Equal([0, seconds], Read(Workbooks.Of(("Tasks", rows))).Tasks.Select(task => task.Release));
    }

    [Fact]
    public void A_fault_is_reported_at_its_row()
    {
        AssertRefused(
            () => Read(Workbooks.Of(("Tasks", [[], Header, [], ["rack", "nowhere"]]))),
            "book",
            4,
            "'nowhere' is not a node");
        AssertRefused(
            () => Read(Workbooks.Of(("Tasks", [Header, ["rack", "dock", new Formula("60*5", null)]]))),
            "book",
            2,
            "the formula in C2 has no saved value");
    }

    [Fact]
    public void What_is_no_sound_workbook_is_refused_for_what_it_is()
    {
        AssertRefused(() => Read(Zip(("content.xml", "<a/>"))), "book", null, "an OpenDocument file");
        AssertRefused(
            () => Read(Zip(("xl/workbook.xml", string.Concat(Enumerable.Repeat("<a>", 100_000))))),
            "book",
            null,
            "limit of 64");
        AssertRefused(() => Read(Workbooks.Of(("Tasks", []))), "book", null, "empty");
        AssertRefused(() => Read([0xD0, 0xCF, 0x11, 0xE0, 0, 0]), "book", null, "an .xls workbook");
    }

    [Fact]
    public void A_damaged_workbook_gives_its_tasks_or_an_error_that_names_it()
    {
        var sound = Workbooks.Of(("Tasks", [Header, ["rack", "dock", new Styled(0.5, Style.Clock)]]));
        using var archive = new System.IO.Compression.ZipArchive(new MemoryStream(sound));
        var parts = archive.Entries
            .Select(entry => (entry.FullName, Text: new StreamReader(entry.Open()).ReadToEnd()))
            .ToArray();
        var random = new Random(1);
        var refused = 0;
        for (var round = 0; round < 1500; round++)
        {
            // Either the archive is damaged, or one of its parts within a sound archive.
            var damaged = parts.ToArray();
            ref var part = ref damaged[random.Next(parts.Length)];
            var at = random.Next(part.Text.Length);
            part.Text = part.Text.Remove(at, 1).Insert(at, random.GetItems(["", "9", "x", "-", "99999999999"], 1)[0]);
            var bytes = (round % 4) switch
            {
                0 => sound[..random.Next(4, sound.Length)],
                1 => [.. sound],
                _ => Zip(damaged),
            };
            if (round % 4 == 1)
                bytes[random.Next(4, bytes.Length)] = (byte)random.Next(256);

            var fault = Record.Exception(() => Read(bytes));

            Assert.True(fault is null or InputException { File: "book" }, $"round {round}: {fault}");
            refused += fault is null ? 0 : 1;
        }

        Assert.InRange(refused, 500, 1450);
    }

    private static DeliveryProblem Read(byte[] bytes) => TaskTable.Read(new("book", bytes), Readings.Site);
}
