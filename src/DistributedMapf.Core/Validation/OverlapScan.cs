namespace DistributedMapf;

/// <summary>
/// Finds each pair of discs that overlap, once. Time is cut into as many equal intervals as the longest path has steps,
/// and within an interval only agents whose bounding boxes meet are compared (sweep and prune). While neither of two
/// agents reaches a point of its track, their offset moves along a segment, so their least distance is found exactly.
/// </summary>
internal static class OverlapScan
{
    public static IEnumerable<(Track First, Track Second, double Time, double Distance)> Run(
        List<Track> tracks, double radius, AtGoal atGoal)
    {
        if (tracks.Count < 2)
            yield break;
        var end = tracks.Max(track => track.ArrivalTime);
        var intervals = tracks.Max(track => track.Times.Length);
        HashSet<(int, int)> reported = [];
        List<Box> boxes = [];
        List<(Track First, Track Second)> nearPairs = [];
        for (var interval = 0; interval < intervals; interval++)
        {
            var from = end / intervals * interval;
            var until = interval + 1 == intervals ? end : end / intervals * (interval + 1);
            boxes.Clear();
            foreach (var track in tracks)
            {
                var isOnMap = atGoal == AtGoal.Stay || track.ArrivalTime >= from;
                if (isOnMap)
                    boxes.Add(Box.Of(track, from, until, radius));
            }

            boxes.Sort(static (one, other) => one.Left.CompareTo(other.Left));
            for (var index = 0; index < boxes.Count; index++)
            {
                FindNearPairs(boxes, index, nearPairs);
                foreach (var (first, second) in nearPairs)
                {
                    var firstArrival = Math.Min(first.ArrivalTime, second.ArrivalTime);
                    var bothOnMapUntil = atGoal == AtGoal.Stay ? until : Math.Min(until, firstArrival);
                    if (FirstOverlap(first, second, from, bothOnMapUntil, radius) is not var (time, distance))
                        continue;
                    if (reported.Add((first.Agent, second.Agent)))
                        yield return (first, second, time, distance);
                }
            }
        }
    }

    /// <summary>
    /// Pairs one box with each later one that it meets, the lower agent first. They are sorted by left side.
    /// </summary>
    private static void FindNearPairs(List<Box> boxes, int index, List<(Track First, Track Second)> pairs)
    {
        pairs.Clear();
        var one = boxes[index];
        for (var later = index + 1; later < boxes.Count && boxes[later].Left < one.Right; later++)
        {
            var other = boxes[later];
            if (other.Top >= one.Bottom || one.Top >= other.Bottom)
                continue;
            pairs.Add(one.Track.Agent < other.Track.Agent ? (one.Track, other.Track) : (other.Track, one.Track));
        }
    }

    /// <summary>
    /// The moment and distance of the closest approach, in the first stretch where the discs overlap.
    /// </summary>
    private static (double Time, double Distance)? FirstOverlap(
        Track first, Track second, double time, double until, double radius)
    {
        do
        {
            var nextPoint = Math.Min(first.TimeAfter(first.StepAt(time)), second.TimeAfter(second.StepAt(time)));
            var next = Math.Min(until, nextPoint);
            var (share, distance) = Walls.Nearest(Offset(time), Offset(next));
            if (distance < (2 * radius) - Motion.Tolerance)
                return (time + (share * (next - time)), distance);
            time = next;
        }
        while (time < until);
        return null;

        Point Offset(double moment)
        {
            var one = first.At(moment);
            var other = second.At(moment);
            return new(one.X - other.X, one.Y - other.Y);
        }
    }

    /// <summary>The bounding box of all that a disc covers during an interval.</summary>
    private readonly record struct Box(Track Track, double Left, double Right, double Top, double Bottom)
    {
        public static Box Of(Track track, double from, double until, double radius)
        {
            var start = track.At(from);
            var box = new Box(track, start.X, start.X, start.Y, start.Y).Including(track.At(until));
            foreach (var point in track.Points.AsSpan((track.StepAt(from) + 1)..(track.StepAt(until) + 1)))
                box = box.Including(point);
            return new(track, box.Left - radius, box.Right + radius, box.Top - radius, box.Bottom + radius);
        }

        private Box Including(Point point) => new(
            Track,
            Math.Min(Left, point.X),
            Math.Max(Right, point.X),
            Math.Min(Top, point.Y),
            Math.Max(Bottom, point.Y));
    }
}
