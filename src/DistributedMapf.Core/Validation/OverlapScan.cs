namespace DistributedMapf;

/// <summary>An agent's centre over time: it moves evenly from each point to the next. The times begin at 0 and never fall.</summary>
internal sealed record Track(int Agent, Point[] Points, double[] Times)
{
    /// <summary>The last point that has been reached by then.</summary>
    public int StepAt(double time)
    {
        var step = Array.BinarySearch(Times, time);
        step = step < 0 ? ~step - 1 : step;
        while (TimeAfter(step) <= time)
            step++;
        return step;
    }

    public double TimeAfter(int step) => step + 1 < Times.Length ? Times[step + 1] : double.PositiveInfinity;

    public Point At(double time)
    {
        var step = StepAt(time);
        if (step + 1 == Times.Length)
            return Points[step];
        var (from, to, share) = (Points[step], Points[step + 1], (time - Times[step]) / (Times[step + 1] - Times[step]));
        return new(from.X + (share * (to.X - from.X)), from.Y + (share * (to.Y - from.Y)));
    }
}

/// <summary>
/// Finds each pair of discs that overlap, once. Time is cut into as many slabs as the longest path has steps, and
/// within a slab only agents whose boxes meet are compared. Between two steps of either agent their offset moves
/// along a segment, whose distance from the origin is exact.
/// </summary>
internal static class OverlapScan
{
    public static IEnumerable<(Track First, Track Second, double Time, double Distance)> Run(List<Track> tracks, double radius, AtGoal atGoal)
    {
        if (tracks.Count < 2)
            yield break;
        var (end, slabs) = (tracks.Max(track => track.Times[^1]), tracks.Max(track => track.Times.Length));
        HashSet<(int, int)> reported = [];
        List<Box> boxes = [];
        for (var slab = 0; slab < slabs; slab++)
        {
            var (from, until) = (end / slabs * slab, slab + 1 == slabs ? end : end / slabs * (slab + 1));
            boxes.Clear();
            boxes.AddRange(tracks.Where(track => atGoal == AtGoal.Stay || track.Times[^1] >= from).Select(track => Box.Of(track, from, until, radius)));
            boxes.Sort(static (one, other) => one.Left.CompareTo(other.Left));
            for (var one = 0; one < boxes.Count; one++)
            {
                for (var other = one + 1; other < boxes.Count && boxes[other].Left < boxes[one].Right; other++)
                {
                    if (boxes[other].Top >= boxes[one].Bottom || boxes[one].Top >= boxes[other].Bottom)
                        continue;
                    var (first, second) = (boxes[one].Track, boxes[other].Track);
                    (first, second) = first.Agent < second.Agent ? (first, second) : (second, first);
                    var last = atGoal == AtGoal.Stay ? until : Math.Min(until, Math.Min(first.Times[^1], second.Times[^1]));
                    if (FirstOverlap(first, second, from, last, radius) is var (time, distance) && reported.Add((first.Agent, second.Agent)))
                        yield return (first, second, time, distance);
                }
            }
        }
    }

    private static (double Time, double Distance)? FirstOverlap(Track first, Track second, double time, double until, double radius)
    {
        do
        {
            var next = Math.Min(until, Math.Min(first.TimeAfter(first.StepAt(time)), second.TimeAfter(second.StepAt(time))));
            var (share, distance) = Walls.Nearest(Offset(time), Offset(next));
            if (distance < (2 * radius) - Motion.Tolerance)
                return (time + (share * (next - time)), distance);
            time = next;
        }
        while (time < until);
        return null;

        Point Offset(double moment)
        {
            var (one, other) = (first.At(moment), second.At(moment));
            return new(one.X - other.X, one.Y - other.Y);
        }
    }

    /// <summary>Holds all that a disc covers during a slab.</summary>
    private readonly record struct Box(Track Track, double Left, double Right, double Top, double Bottom)
    {
        public static Box Of(Track track, double from, double until, double radius)
        {
            var (first, last) = (track.At(from), track.At(until));
            var (left, right, top, bottom) = (Math.Min(first.X, last.X), Math.Max(first.X, last.X), Math.Min(first.Y, last.Y), Math.Max(first.Y, last.Y));
            foreach (var point in track.Points.AsSpan((track.StepAt(from) + 1)..(track.StepAt(until) + 1)))
                (left, right, top, bottom) = (Math.Min(left, point.X), Math.Max(right, point.X), Math.Min(top, point.Y), Math.Max(bottom, point.Y));
            return new(track, left - radius, right + radius, top - radius, bottom + radius);
        }
    }
}
