global using DistributedMapf.Space;
