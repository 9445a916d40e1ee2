using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Routes;

/// <summary>
/// A robot's route from one sequence number to its end. The times say where each visit goes in the order of its place.
/// As a change, its first visit is one that the robot keeps, and the rest replace all that came after that.
/// </summary>
/// <param name="Robot">Whose route it is.</param>
/// <param name="From">The sequence number of the first place.</param>
/// <param name="Places">The places, with no waits.</param>
/// <param name="Enters">When each is entered.</param>
internal sealed record TimedRoute(int Robot, int From, int[] Places, long[] Enters)
{
    /// <summary>The route of a path that has one place for each step, the first at that time.</summary>
    public static TimedRoute OfSteps(int robot, int from, int[] path, long start, long ticksPerStep)
    {
        int[] moves = [.. Enumerable.Range(0, path.Length).Where(step => step == 0 || path[step] != path[step - 1])];
        var places = Array.ConvertAll(moves, step => path[step]);
        return new(robot, from, places, Array.ConvertAll(moves, step => start + (step * ticksPerStep)));
    }

    public static TimedRoute Read(BinaryReader reader)
    {
        var robot = reader.ReadInt();
        var from = reader.ReadInt();
        var places = reader.ReadInts();
        var enters = new long[places.Length];
        for (var index = 0; index < enters.Length; index++)
            enters[index] = reader.ReadLong() + (index > 0 ? enters[index - 1] : 0);
        return new(robot, from, places, enters);
    }

    public static void Write(BinaryWriter writer, TimedRoute route)
    {
        writer.WriteNumber(route.Robot);
        writer.WriteNumber(route.From);
        writer.WriteInts(route.Places);
        for (var index = 0; index < route.Places.Length; index++)
            writer.WriteNumber(route.Enters[index] - (index > 0 ? route.Enters[index - 1] : 0));
    }
}
