using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>Sizes past which input is refused before memory is taken for it. docs/formats.md states them.</summary>
internal static class Limits
{
    public const int MapCells = 1 << 24;
    public const int Agents = 1_000_000;
    public const long FileBytes = 1L << 30;
    public const long MarkupBytes = 1L << 28;
    public const int Nesting = 64;
    public const long PlanSteps = 200_000_000;
    public const int PathSteps = 10_000_000;
    public const long TraceSteps = 50_000_000;
    public const int TitleLines = 100;
    public const int Warnings = 100;
    public const long WorkbookBytes = 1L << 28;
    public const double Coordinate = 1e7;
    public const double GridRadius = 32;

    /// <summary>The range of a radius or a wait.</summary>
    public const double ShortestLength = 1e-3, LongestLength = 1e6;

    public static void CheckPath(double steps, string? file, int? line)
    {
        if (steps > PathSteps)
        {
            throw new InputException(
                $"this path has more than the limit of {PathSteps} steps for one agent",
                file,
                line)
            { IsTooLarge = true };
        }
    }

    /// <summary>
    /// Adds to the total of steps that a plan implies without listing them, as by a gap in time or an alias.
    /// </summary>
    public static void AddSteps(ref long total, long steps, InputFile file, int line)
    {
        total += steps;
        if (total > ReadingCost.MostSteps)
        {
            throw new InputException(
                $"the plan has more than the limit of {ReadingCost.MostSteps} steps",
                file.Name,
                line)
            { IsTooLarge = true };
        }

        ReadingCost.Take(steps, ReadingCost.Step);
    }
}
