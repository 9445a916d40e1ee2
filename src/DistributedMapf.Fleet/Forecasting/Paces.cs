namespace DistributedMapf.Fleet.Forecasting;

/// <summary>
/// What to expect of each robot, from what has been seen of it and of the fleet. A robot <em>stops</em> when it is
/// cleared to move and does not. Its pace is one step, plus how often it stops times how long its stops last.
/// </summary>
internal sealed class Paces(int robots)
{
    /// <summary>The forecast counts in ticks, so that a pace need not be a whole number of steps.</summary>
    public const int TicksPerStep = 4;

    /// <summary>The length of the fleet's stops counts as much as this many of a robot's own.</summary>
    private const int WeightOfFleet = 8;

    /// <summary>A pace changes only if it is off by this share, since that changes all of the robot's times.</summary>
    private const double Tolerance = 0.25;

    private readonly StopRates rates = new(robots);
    private readonly StopLengths lengths = new();
    private readonly Record[] records = new Record[robots];

    public void NoteMove(int robot)
    {
        ref var record = ref records[robot];
        if (record.StoppedFor == 0)
        {
            rates.Observe(robot, stopped: false);
            return;
        }

        lengths.Add(record.StoppedFor);
        record.Stops++;
        record.StepsLost += Math.Min(record.StoppedFor, StopLengths.Longest);
        record.StoppedFor = 0;
    }

    /// <summary>Takes in that a robot has not moved for some steps, though it was cleared to.</summary>
    public void NoteStop(int robot, long steps)
    {
        if (records[robot].StoppedFor == 0)
            rates.Observe(robot, stopped: true);
        records[robot].StoppedFor += steps;
    }

    /// <summary>Works out each robot's pace from all that has been noted.</summary>
    public void Revise()
    {
        rates.Revise();
        for (var robot = 0; robot < records.Length; robot++)
        {
            ref var record = ref records[robot];
            var stopLength = (record.StepsLost + (WeightOfFleet * lengths.Mean)) / (record.Stops + WeightOfFleet);
            var pace = TicksPerStep * (1 + (rates[robot] * stopLength));
            if (Math.Abs(pace - record.Pace) > Tolerance * pace)
                record.Pace = (long)Math.Round(pace);
        }
    }

    /// <summary>The ticks that a move is expected to take.</summary>
    public long PaceOf(int robot) => records[robot].Pace;

    /// <summary>The ticks from now until the robot is expected to have moved, if nobody is in its way.</summary>
    public long WaitOf(int robot)
    {
        var stoppedFor = records[robot].StoppedFor;
        return stoppedFor == 0 ? PaceOf(robot) : (long)Math.Round(TicksPerStep * (1 + lengths.RestOf(stoppedFor)));
    }

    private record struct Record(long StoppedFor, int Stops, long StepsLost, long Pace);
}
