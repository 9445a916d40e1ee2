namespace DistributedMapf.Formats;

/// <summary>
/// Readers declare here the memory that they are about to take, since a small text can stand for a large map or plan.
/// That does nothing unless a budget is set for the thread. The constants are upper estimates, in bytes, of the memory
/// that is in use at one time.
/// </summary>
internal static class ReadingCost
{
    /// <summary>For each byte of a JSON file: the arrays that grow as it is read.</summary>
    public const int JsonByte = 3;

    /// <summary>
    /// For each byte of a text that is split into lines: two copies in UTF-16, and what is read from them.
    /// </summary>
    public const int TextByte = 10;

    public const int TextLine = 100;

    /// <summary>For each byte of YAML or XML, which become an object for every value.</summary>
    public const int MarkupByte = 50;

    /// <summary>For each agent of a plan or a graph, however short its route.</summary>
    public const int Agent = 160;

    /// <summary>For each unknown key of an object, which is kept until the object ends.</summary>
    public const int UnknownKey = 200;

    public const int GridCell = 28;

    public const int RoadmapEdge = 60;

    /// <summary>For each place of a graph's routes, while its safety is checked.</summary>
    public const int CheckedVisit = 140;

    /// <summary>For each distinct place of a plan, a graph or a roadmap.</summary>
    public const int Place = 120;

    /// <summary>
    /// For each step that a plan stands for but does not spell out: its path, and its share of the stored request.
    /// </summary>
    public const int Step = 24;

    [ThreadStatic]
    private static IReadingBudget? budget;

    public static long MostSteps => Math.Min(Limits.PlanSteps, budget?.MostSteps ?? long.MaxValue);

    /// <summary>Reads on this thread within a budget.</summary>
    public static T Within<T>(IReadingBudget granted, Func<T> read)
    {
        var outer = budget;
        budget = granted;
        try
        {
            return read();
        }
        finally
        {
            budget = outer;
        }
    }

    public static void Take(long count, int bytesEach) => budget?.Take(count * bytesEach);
}
