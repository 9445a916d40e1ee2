using System.Diagnostics;

namespace DistributedMapf;

/// <summary>
/// An agent's centre over time: it moves evenly from each point to the next. The times begin at 0 and never fall.
/// </summary>
internal sealed record Track(int Agent, Point[] Points, double[] Times)
{
    public double ArrivalTime => Times[^1];

    /// <summary>The index of the last point that has been reached by then.</summary>
    public int StepAt(double time)
    {
        Debug.Assert(time >= Times[0], "A track is asked only of times after its start.");
        var found = Array.BinarySearch(Times, time);
        var step = found < 0 ? ~found - 1 : found;

        // Several points may have the same time, and the search finds any of them.
        while (TimeAfter(step) <= time)
            step++;
        return step;
    }

    /// <summary>When the point after that one is reached; infinity after the last.</summary>
    public double TimeAfter(int step) => step + 1 < Times.Length ? Times[step + 1] : double.PositiveInfinity;

    public Point At(double time)
    {
        var step = StepAt(time);
        if (step + 1 == Times.Length)
            return Points[step];
        var from = Points[step];
        var to = Points[step + 1];
        var share = (time - Times[step]) / (Times[step + 1] - Times[step]);
        return new(from.X + (share * (to.X - from.X)), from.Y + (share * (to.Y - from.Y)));
    }
}
