using System.Text;
using System.Text.RegularExpressions;
using DistributedMapf.Formats;

namespace DistributedMapf.Core.Tests;

/// <summary>A file as people really save it gives the same result as a clean one.</summary>
public class SavedFileTests
{
    private static readonly Func<string, byte[]>[] Savings =
    [
        Encoding.UTF8.GetBytes,
        text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
        text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"))],
        text => [.. Encoding.UTF32.Preamble, .. Encoding.UTF32.GetBytes(text)],
        Encoding.BigEndianUnicode.GetBytes,
        text => [.. Encoding.Latin1.GetBytes(text.ReplaceLineEndings("\r")), 0x1A],
        text => Encoding.UTF8.GetBytes($"\n \n{text.Replace("\n", "  \n\n", StringComparison.Ordinal)}"),
        text => Encoding.UTF8.GetBytes(text.TrimEnd()),
    ];

    [Fact]
    public void Every_format_reads_the_same_in_every_encoding_and_with_any_line_ends()
    {
        foreach (var save in Savings)
        {
            Assert.All(Samples.Grids.Values, files => Samples.AssertIsTheGrid(Source(files)));
            Assert.All(Samples.Roadmaps.Values, files => Samples.AssertIsTheRoadmap(Source(files)));
            Assert.All(Samples.Plans.Values, text =>
                Samples.AssertIsThePlan(Samples.Source().ReadPlan(new("plan", save(text)), count: 2)));

            ProblemSource Source((string Map, string? Agents) files) =>
                new(new("map", save(files.Map)), files.Agents is null ? null : new("agents", save(files.Agents)));
        }
    }

    [Fact]
    public void Letter_case_does_not_matter()
    {
        Assert.All(Samples.Grids.Values, files =>
        {
            var agents = files.Agents is null ? null : Shout(files.Agents);
            Samples.AssertIsTheGrid(Samples.Source(Shout(files.Map), agents));
        });
        Assert.All(Samples.Plans.Values, text =>
            Samples.AssertIsThePlan(Samples.Source().ReadPlan(Samples.File(Shout(text)), count: 2)));

        // XML's own declaration must be in lower case.
        static string Shout(string text) => Regex.Replace(text, @"<\?.*\?>", "").ToUpperInvariant();
    }

    [Theory]
    [InlineData("Exported on 21 December\n")]
    [InlineData("# 2 robots\nPath of the trial, hall 3;;\n;;\n")]
    [InlineData("sep=;\n")]
    [InlineData("Robots:\n")]
    [InlineData("// Hall 3\n")]
    [InlineData("########\n# start, goal\n")]
    public void A_title_above_a_text_format_is_skipped(string title)
    {
        foreach (var (map, agents) in new[] { Samples.Grids["movingai"], Samples.Grids["comma"] })
            Samples.AssertIsTheGrid(Samples.Source(title + map, title + agents));
        foreach (var format in new[] { "paths", "lacam", "submission" })
            Samples.AssertIsThePlan(Samples.Source().ReadPlan(Samples.File(title + Samples.Plans[format]), count: 2));
    }

    [Theory]
    [InlineData("version 1\n0 my map.map 4 2 0 0 3 1 3.41\n1  my map.map\t4 2 1 1 0 0 1,5\n")]
    [InlineData("version 1,,,,,,,,\n0,my map.map,4,2,0,0,3,1,3.41\n,,,,,,,,\n1,\"my, map\",4,2,1,1,0,0,\"1,5\"\n")]
    [InlineData("version,1\n0,map,4,2,0,0,3,1,3,41\n1,,4,2,1,1,0,0,1,5\n")]
    [InlineData("version 1,0\nbucket;map;width;height;start x;start y;goal x;goal "
        + "y;distance\n0;a,b.map;4;2;0,0;0;3;1;3,41\n1;a,b.map;4;2;1;1;0;0;1,5;\n")]
    [InlineData(
        "\"0\"\t\"C:\\maps\\a;b.map\"\t\"4\"\t\"2\"\t\"0\"\t\"0\"\t\"3\"\t\"1\"\t\"3.4\"\n"
        + "1\tm\t4.0\t2.000e+00\t1\t1\t0\t0\t0\n")]
    public void A_scenario_may_have_other_delimiters_and_decimal_commas(string scenario) =>
        Samples.AssertIsTheGrid(Samples.Source(Samples.MovingAiMap, scenario));

    [Theory]
    [InlineData("type;octile\nheight;2\nwidth;4\nmap;\n....;\n\"@.@.\";\n")]
    [InlineData("width\t4\nheight\t2\nmap\n. . . .\nT . T .\n")]
    [InlineData("2;4\n0,0,0,0\n1,0,1,0\n")]
    public void A_map_may_have_been_through_a_spreadsheet(string map) =>
        Samples.AssertIsTheGrid(Samples.Source(map, Samples.Scenario));

    [Fact]
    public void An_unknown_code_page_is_refused_only_where_it_would_garble_a_name()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)
            ?? throw new InvalidOperationException("no code page");
        Samples.AssertIsTheGrid(new(new("map", cyrillic.GetBytes($"# Склад\n{Samples.Yaml}")), null));
        var named = new ProblemSource(
            new("map", cyrillic.GetBytes(Samples.Yaml.Replace("name: 1", "name: Тележка", StringComparison.Ordinal))),
            null);
        Assert.Equal(
            $"map:10: {InputFile.UnknownCodePage}",
            Assert.Throws<InputException>(() => named.ToProblem(null, default)).Message);
    }

    [Fact]
    public void Coordinates_may_have_decimal_commas_where_something_else_separates_them()
    {
        var agents = Samples.Roadmaps["graphml"].Agents;
        Samples.AssertIsTheRoadmap(
            Samples.Source(Samples.GraphMl.Replace("1.5,2", "1,5;2", StringComparison.Ordinal), agents));
        var fault = Assert.Throws<InputException>(() =>
            Samples.Source(Samples.GraphMl.Replace("1.5,2", "1,5,2", StringComparison.Ordinal), agents));
        Assert.Equal(
            "map:6: coordinates must be two numbers, such as 1.5,20 or 1,5;20, not '1,5,2'; "
            + "a third coordinate is not modelled",
            fault.Message);
    }
}
