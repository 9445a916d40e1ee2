using System.Text.RegularExpressions;

namespace DistributedMapf.Formats;

/// <summary>
/// Which columns of a task table hold what. Where several could, the one with the plainest name does.
/// </summary>
internal sealed partial class TaskColumns
{
    public TaskColumns(Table table)
    {
        var meanings = table.Headers.Select(MeaningOf).ToList();
        Pickup = Choose(Column.Pickup);
        Delivery = Choose(Column.Delivery);
        ReleaseDate = Choose(Column.ReleaseDate);
        Release = Choose(Column.Release);
        ReleaseIsMisspelt = Release >= 0 && meanings[Release].Rank == Rank.Misspelt;
        var hasOnlyDates = ReleaseDate >= 0 && (Release < 0 || ReleaseIsMisspelt);
        if (hasOnlyDates)
        {
            Release = ReleaseDate;
            ReleaseDate = -1;
            ReleaseIsMisspelt = false;
        }

        int Choose(Column wanted)
        {
            var candidates = meanings.Index()
                .Where(column => column.Item.Column == wanted)
                .Select(column => (column.Index, column.Item.Rank))
                .OrderBy(column => column.Rank)
                .ToList();
            var isTie = candidates is [var best, var next, ..] && best.Rank == next.Rank && best.Rank != Rank.Misspelt;
            if (isTie)
                throw table.Twice(wanted == Column.ReleaseDate ? "release" : wanted.ToString().ToLowerInvariant());
            return candidates.Count > 0 ? candidates[0].Index : -1;
        }
    }

    private enum Column
    {
        Other,
        Pickup,
        Delivery,
        Release,
        ReleaseDate,
    }

    /// <summary>How plainly a header names its column, the plainest first.</summary>
    private enum Rank
    {
        Plain,
        WithMoreWords,
        Synonym,
        Misspelt,
    }

    public int Pickup { get; }

    public int Delivery { get; }

    /// <summary>-1 if there is none.</summary>
    public int Release { get; }

    /// <summary>The days of the releases, where they stand apart from their clock times; otherwise -1.</summary>
    public int ReleaseDate { get; }

    public bool ReleaseIsMisspelt { get; }

    /// <summary>
    /// A line that says "pickup" and "delivery" is preferred as the header. A line above it that has only synonyms,
    /// such as "source" and "target", is then a title.
    /// </summary>
    public static Table? FindTable(InputFile file) =>
        Table.Find(file, (cells, areWords) => AreHeader(cells, areWords, Rank.WithMoreWords))
        ?? Table.Find(file, AreHeader);

    public static bool AreHeader(List<string> cells, bool areWords) => AreHeader(cells, areWords, Rank.Misspelt);

    /// <summary>What to say of a skipped column that a user may well expect to count.</summary>
    public static string? HintFor(string header) => new ColumnHeader(header).Name switch
    {
        "quantity" or "qty" or "count" or "amount" or "loads" or "pallets" or "trips" =>
            "each row is one load, so repeat a row for more",
        "priority" or "deadline" or "due" or "duedate" or "duetime" =>
            "the planner chooses the order of tasks, and keeps no deadlines",
        "robot" or "agent" or "vehicle" => "the planner chooses the agent",
        var name when LikeARelease().IsMatch(name) =>
            "if its column holds the times at which tasks become known, name it 'release'",
        _ => null,
    };

    private static bool AreHeader(List<string> cells, bool areWords, Rank loosest)
    {
        var columns = cells.Select(MeaningOf)
            .Select(meaning => meaning.Rank <= loosest ? meaning.Column : Column.Other)
            .ToList();
        var couldBeTitle = areWords && columns.Contains(Column.Other);
        return columns.Contains(Column.Pickup) && columns.Contains(Column.Delivery) && !couldBeTitle;
    }

    private static (Column Column, Rank Rank) MeaningOf(string header)
    {
        var heading = new ColumnHeader(header);
        return string.Concat(heading.Full.Where(char.IsLetter)) switch
        {
            "pickup" or "pickupnode" or "from" => (Column.Pickup, Rank.Plain),
            "delivery" or "deliverynode" or "dropoff" or "to" => (Column.Delivery, Rank.Plain),
            _ when PickupName().Match(heading.Name) is { Success: true } match => (Column.Pickup, RankOf(match)),
            _ when DeliveryName().Match(heading.Name) is { Success: true } match => (Column.Delivery, RankOf(match)),
            "releasedate" or "releaseday" => (Column.ReleaseDate, Rank.Plain),
            _ when ReleaseName().IsMatch(heading.Name) => (Column.Release, Rank.Plain),
            _ when Spelling.IsTypoFor(heading.Name, "releasetime") || IsTypoForRelease(heading.Name) =>
                (Column.Release, Rank.Misspelt),
            _ => (Column.Other, Rank.Plain),
        };

        static Rank RankOf(Match match) => match.Groups["other"].Success ? Rank.Synonym : Rank.WithMoreWords;
    }

    /// <summary>A name that begins with the whole word, such as "release no", is no typo.</summary>
    private static bool IsTypoForRelease(string name) =>
        name.StartsWith('r')
        && !name.StartsWith("release", StringComparison.Ordinal)
        && Spelling.IsTypoFor(name, "release");

    [GeneratedRegex(
        $"^(?:task)?(?:pickup|from|(?<other>pick|source|src|origin|collect|collection|start))(?:from)?{ColumnHeader.Place}$")]
    private static partial Regex PickupName();

    [GeneratedRegex(
        $"^(?:task)?(?:delivery|dropoff|to|(?<other>deliver|drop|destination|dest|target|goal|end))(?:to)?{ColumnHeader.Place}$")]
    private static partial Regex DeliveryName();

    /// <summary>The word alone, or with words of time after it; but not "released by".</summary>
    [GeneratedRegex(
        "^(?:task)?released?(?:|at|on|from|after|[tsh]|ts|ins|ms|utc|offset|delay|(?!by).*(?:time|date|step|tick|sec|min|hour).*)$")]
    private static partial Regex ReleaseName();

    [GeneratedRegex("^(?:rel|ready|availab|earliest|notbefore|arrival|created|request|start|time|date|pickuptime)")]
    private static partial Regex LikeARelease();
}
