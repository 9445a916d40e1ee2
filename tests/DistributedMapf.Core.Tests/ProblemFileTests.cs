using System.Text;

namespace DistributedMapf.Core.Tests;

public class ProblemFileTests : FileTest
{
    private const string Header = "type octile\nheight 2\nwidth 3\nmap\n";
    private const string Grid = Header + ".@E\nG.T\n";
    private const string Tasks =
        "version 1\n0\tmy map.map\t3\t2\t0\t0\t1\t1\t1.41\n0\tmy map.map\t3\t2\t2\t0\t0\t1\t0\n";

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", " \r\n\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\r")]
    public void Encodings_and_line_ends_give_the_same_problem_with_x_as_the_column(string encoding, string lineEnd)
    {
        var problem = ProblemFile.Read(
            Save("a.map", Grid.ReplaceLineEndings(lineEnd), Encoding.GetEncoding(encoding)),
            Save("a.scen", Tasks.ReplaceLineEndings(lineEnd), Encoding.GetEncoding(encoding)));
        Assert.Equal((3, 2, 4), (problem.Map.Width, problem.Map.Height, problem.Map.PlaceCount));
        Assert.Equal([new("0", new(0, 0), new(1, 1)), new("1", new(2, 0), new(0, 1))], problem.Agents);
        Assert.False(problem.Map.IsFree(new(1, 0)));
    }

    [Theory]
    [InlineData(Header + "...\n..\n", 6, "this row has 2 cells, but the header says width 3")]
    [InlineData(Header + "...\n", 5, "the map has 1 row,")]
    [InlineData(Header + "...\n...\n...\n", 7, "the map has 3 rows")]
    [InlineData(Header + "...\n.?.\n", 6, "unknown cell '?' at [1, 1]")]
    [InlineData("type octile\nheight two\n", 2, "whole number")]
    [InlineData("type octile\nheight 2\nmap\n", 3, "no width")]
    [InlineData("height 100000\nwidth 100000\nmap\n", 3, "over the limit")]
    [InlineData(Tasks, 1, "this is a scenario")]
    [InlineData(" \n", null, "empty")]
    public void A_wrong_map_is_refused_with_its_line(string text, int? line, string cause)
    {
        var path = Save("a.map", text);
        AssertRefused(() => ProblemFile.ReadMap(path), path, line, cause);
    }

    [Theory]
    [InlineData("0 m 3 2 1 0 0 0 0", "starts at [1, 0], which is a blocked cell")]
    [InlineData("0 m 3 2 0 1 3 0 0", "goal at [3, 0], which is outside the map")]
    [InlineData("0 m 3 2 2 0 0 0 0", "agents 1 and 2 both start at [2, 0]")]
    [InlineData("0 m 3 2 0 1 1 1 0", "Rules.AtGoal = Vanish")]
    [InlineData("0 m 3 2 0 x 0 0 0", "the start y must be a whole number")]
    [InlineData("0 m 2 3 0 1 0 0 0", "this row is for a map of width 2 and height 3")]
    [InlineData("0 m 3 2 0 1", "needs 9 columns")]
    public void A_wrong_row_is_refused_with_its_line(string row, string cause)
    {
        var path = Save("a.scen", Tasks + row);
        AssertRefused(() => ProblemFile.Read(Save("a.map", Grid), path), path, 4, cause);
    }

    [Fact]
    public void A_count_takes_the_first_agents_and_must_not_pass_the_end()
    {
        var map = Save("a.map", Grid);
        var tasks = Save("a.scen", Tasks);
        Assert.Equal("0", Assert.Single(ProblemFile.Read(map, tasks, count: 1).Agents).Name);
        AssertRefused(() => ProblemFile.Read(map, tasks, count: 3), tasks, 3, "lower `ProblemFile.Read(count)`");
    }

    [Fact]
    public void Agents_that_vanish_may_share_a_goal() =>
        Assert.Equal(
            3,
            ProblemFile.Read(
                Save("a.map", Grid),
                Save("a.scen", Tasks + "0 m 3 2 0 1 1 1 0"),
                rules: new(AtGoal.Vanish)).Agents.Count);

    [Fact]
    public void A_missing_file_and_a_folder_are_named()
    {
        var missing = Path.Combine(Folder, "none.map");
        AssertRefused(() => ProblemFile.ReadMap(missing), missing, null, "no such file");
        AssertRefused(() => ProblemFile.ReadMap(Folder), Folder, null, "folder");
    }
}
