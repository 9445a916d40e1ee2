using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Forecasting;

/// <summary>All that the forecast and the repairs know of a robot. Times are in ticks.</summary>
/// <param name="Reached">The sequence number that it has reported.</param>
/// <param name="ReachedAt">When it got there.</param>
/// <param name="Cleared">The sequence number to which it may drive.</param>
/// <param name="Pace">How long a move is expected to take it.</param>
/// <param name="NextMoveAt">When it is expected to have made its next move, if nobody is in its way.</param>
internal readonly record struct RobotState(int Reached, long ReachedAt, int Cleared, long Pace, long NextMoveAt)
{
    public static RobotState Read(BinaryReader reader) => new(
        Reached: reader.ReadInt(),
        ReachedAt: reader.ReadLong(),
        Cleared: reader.ReadInt(),
        Pace: reader.ReadLong(),
        NextMoveAt: reader.ReadLong());

    public static void Write(BinaryWriter writer, RobotState state)
    {
        writer.WriteNumber(state.Reached);
        writer.WriteNumber(state.ReachedAt);
        writer.WriteNumber(state.Cleared);
        writer.WriteNumber(state.Pace);
        writer.WriteNumber(state.NextMoveAt);
    }
}
