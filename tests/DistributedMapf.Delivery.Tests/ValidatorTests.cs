using DistributedMapf.Formats;

namespace DistributedMapf.Delivery.Tests;

public sealed class ValidatorTests
{
    /// <summary>Also the stored sample of version 1.</summary>
    private const string Valid = """
        {"format": "dmapf-schedule", "version": 1, "agents": [
          {"name": "0", "start": "P", "facing": 0, "actions": [
            {"type": "move", "to": "m", "start": 0, "end": 10},
            {"type": "move", "to": "A", "start": 10, "end": 20},
            {"type": "load", "task": 0, "start": 20, "end": 40},
            {"type": "move", "to": "m", "start": 40, "end": 50},
            {"type": "rotate", "facing": 90, "start": 50, "end": 70},
            {"type": "move", "to": "B", "start": 70, "end": 80},
            {"type": "unload", "task": 0, "start": 80, "end": 100},
            {"type": "move", "to": "m", "start": 100, "end": 110},
            {"type": "rotate", "facing": 180, "start": 110, "end": 130},
            {"type": "move", "to": "P", "start": 130, "end": 140}]},
          {"name": "1", "start": "Q", "facing": 270, "actions": [
            {"type": "wait", "start": 0, "end": 11},
            {"type": "move", "to": "m", "start": 11, "end": 21},
            {"type": "move", "to": "Q", "start": 21, "end": 31}]}]}
        """;

    private static readonly Site Cross = new(
        [
            new("m", 0, 0),
            new("P", 0, 1, NodeRole.Parking),
            new("Q", -1, 0, NodeRole.Parking),
            new("A", 0, -1, NodeRole.Endpoint, 0),
            new("B", 1, 0, NodeRole.Endpoint, 90),
        ],
        [("m", "P"), ("m", "Q"), ("m", "A"), ("m", "B")]);

    [Fact]
    public void A_right_schedule_has_no_faults() => Assert.Empty(Faults(Valid));

    [Theory]
    [InlineData("\"start\": \"Q\"", "\"start\": \"B\"", ScheduleFaultKind.WrongStart, "no parking node")]
    [InlineData("\"start\": \"Q\"", "\"start\": \"Z\"", ScheduleFaultKind.WrongStart, "'Z'")]
    [InlineData("\"start\": \"Q\"", "\"start\": \"P\"", ScheduleFaultKind.Collision, "both hold 'P' at time 0")]
    [InlineData("\"facing\": 270", "\"facing\": 180", ScheduleFaultKind.IllegalMove, "sideways")]
    [InlineData(
        "\"to\": \"m\", \"start\": 11", "\"to\": \"B\", \"start\": 11", ScheduleFaultKind.IllegalMove, "no edge")]
    [InlineData("\"to\": \"Q\"", "\"to\": \"Z\"", ScheduleFaultKind.IllegalMove, "not a node")]
    [InlineData("\"end\": 31", "\"end\": 30.99", ScheduleFaultKind.WrongTiming, "needs 10")]
    [InlineData("\"facing\": 180", "\"facing\": 270", ScheduleFaultKind.WrongTiming, "needs 40")]
    [InlineData("\"end\": 11}", "\"end\": 12}", ScheduleFaultKind.WrongTiming, "before it is free")]
    [InlineData("\"start\": 0, \"end\": 11", "\"start\": 12, \"end\": 11", ScheduleFaultKind.WrongTiming, "takes -1")]
    [InlineData("\"facing\": 90", "\"facing\": 270", ScheduleFaultKind.WrongHandling, "facing 270 instead of 90")]
    [InlineData("\"load\", \"task\": 0", "\"load\", \"task\": 1", ScheduleFaultKind.WrongHandling, "not in the table")]
    [InlineData("\"load\"", "\"wait\"", ScheduleFaultKind.WrongHandling, "does not carry")]
    [InlineData("\"unload\"", "\"load\"", ScheduleFaultKind.WrongHandling, "needs 'A'")]
    [InlineData("\"unload\"", "\"wait\"", ScheduleFaultKind.NotParked, "task 0 on board")]
    [InlineData("\"unload\"", "\"wait\"", ScheduleFaultKind.Undelivered, "task 0")]
    [InlineData("\"to\": \"Q\"", "\"to\": \"B\"", ScheduleFaultKind.NotParked, "away from its parking node")]
    [InlineData(
        "\"start\": 21, \"end\": 31",
        "\"start\": 50, \"end\": 60",
        ScheduleFaultKind.Collision,
        "both hold 'm' at time 50")]
    [InlineData(
        "\"to\": \"Q\", \"start\": 21, \"end\": 31",
        "\"to\": \"A\", \"start\": 45, \"end\": 55",
        ScheduleFaultKind.Collision,
        "the edge from 'm' to 'A' at time 45")]
    public void Each_fault_is_found(string old, string wrong, ScheduleFaultKind kind, string message)
    {
        var faults = Faults(Valid.Replace(old, wrong, StringComparison.Ordinal));

        var ofThatKind = faults.Where(fault => fault.Kind == kind);
        Assert.Contains(ofThatKind, fault => fault.Message.Contains(message, StringComparison.Ordinal));
    }

    [Fact]
    public void A_load_before_the_release_is_a_fault()
    {
        var fault = Assert.Single(Faults(Valid, release: 20.5));

        Assert.Contains("not released until 20.5", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Durations_that_are_given_outrank_the_files()
    {
        var fault = Assert.Single(Faults(Valid, durations: new() { Load = 21 }));

        Assert.Equal(ScheduleFaultKind.WrongTiming, fault.Kind);
    }

    private static IEnumerable<ScheduleFault> Faults(string schedule, double release = 20, Durations? durations = null)
    {
        var problem = new DeliveryProblem(Cross, [new("A", "B", release)]);
        return ScheduleValidator.FindFaults(problem, ScheduleJson.Read(Sites.File(schedule)), durations);
    }
}
