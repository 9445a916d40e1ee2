using DistributedMapf.Execution;
using DistributedMapf.Fleet.Routes;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>One run's figures. Its sums of arrival times are of the robots that arrive under every policy.</summary>
internal sealed record RunOutcome
{
    public required SimulatedRun FixedRoutes { get; init; }

    /// <summary>How many robots the sums are of.</summary>
    public int Counted { get; init; }

    /// <summary>The sum of arrival times with new routes.</summary>
    public long Replan { get; init; }

    public long Steps { get; init; }

    public long Repairs { get; init; }

    public long RefusedRepairs { get; init; }

    public int TpgStranded { get; init; }

    public int BtpgStranded { get; init; }

    public (int Robot, StrandingCause Cause)[] Stranded { get; init; } = [];

    /// <summary>What was driven, in steps; empty unless it was asked for.</summary>
    public TimedRoute[] Driven { get; init; } = [];

    public static RunOutcome Read(BinaryReader reader) => new()
    {
        FixedRoutes = SimulatedRun.Read(reader),
        Counted = reader.ReadInt(),
        Replan = reader.ReadLong(),
        Steps = reader.ReadLong(),
        Repairs = reader.ReadLong(),
        RefusedRepairs = reader.ReadLong(),
        TpgStranded = reader.ReadInt(),
        BtpgStranded = reader.ReadInt(),
        Stranded = reader.ReadList(static reader => (reader.ReadInt(), (StrandingCause)reader.ReadInt())),
        Driven = reader.ReadList(TimedRoute.Read),
    };

    public void Write(BinaryWriter writer)
    {
        FixedRoutes.Write(writer);
        writer.WriteNumber(Counted);
        writer.WriteNumber(Replan);
        writer.WriteNumber(Steps);
        writer.WriteNumber(Repairs);
        writer.WriteNumber(RefusedRepairs);
        writer.WriteNumber(TpgStranded);
        writer.WriteNumber(BtpgStranded);
        writer.WriteList(Stranded, static (writer, stranded) =>
        {
            writer.WriteNumber(stranded.Robot);
            writer.WriteNumber((int)stranded.Cause);
        });
        writer.WriteList(Driven, TimedRoute.Write);
    }
}
