using System.CommandLine;
using DistributedMapf.Benchmarks;

RootCommand root = new(
    "Benchmarks of DistributedMapf. Each prints Markdown tables; run one at a time on an idle machine.")
{
    new AdgSpeedBenchmark(),
    new BoundedBenchmark(),
    new BtpgFleetsBenchmark(),
    new BtpgQualityBenchmark(),
    new BtpgSpeedBenchmark(),
    new ClusterCommand(),
    new ContinuousFleetsBenchmark(),
    new ContinuousPeerBenchmark(),
    new ContinuousTreesBenchmark(),
    new DeliveryQualityBenchmark(),
    new DeliverySpeedBenchmark(),
    new FirstPlanBenchmark(),
    new FleetsBenchmark(),
    new OptimalBenchmark(),
    new ReplanBenchmark(),
    new SimulatedCommand(),
    new TechniquesBenchmark(),
    new WholeJobBenchmark(),
    new WorkersBenchmark(),
    new TightBenchmark(),
};
return await root.Parse(args).InvokeAsync();
