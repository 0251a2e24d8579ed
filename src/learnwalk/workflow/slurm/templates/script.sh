{# The script of every cluster job. Set partition, account and set-up in signac.rc, not here.
   Directives, and options typed after `submit`, replace the #SBATCH lines that they conflict with. #}
{% set partition = partition or cluster.partition %}
{% set account = account or cluster.account %}
{% set walltime = operations | calc_walltime(parallel) %}
{% set minutes = cluster.time_minutes or (walltime.total_seconds() / 60 if walltime else 60) %}
{% set gigabytes = cluster.memory_gb or operations | calc_memory(parallel) or 2 %}
#!/bin/bash
#SBATCH --job-name={{ id | quote_argument }}
#SBATCH --output={{ (job_output or "logs/slurm-%j.log") | quote_argument }}
{% if parallel or not (shape and shape.ranks > 1) %}
#SBATCH --nodes=1
{% endif %}
#SBATCH --ntasks=1
#SBATCH --cpus-per-task={{ resources.ncpu_tasks }}
#SBATCH --time={{ minutes | round(0, "ceil") | int }}
#SBATCH --mem={{ (gigabytes * 1024) | round(0, "ceil") | int }}M
{% if partition %}
#SBATCH --partition={{ partition | quote_argument }}
{% endif %}
{% if account %}
#SBATCH --account={{ account | quote_argument }}
{% endif %}
{% if cluster.options %}
#SBATCH {{ cluster.options }}
{% endif %}

set -e
cd {{ project.path | quote_argument }}
{% if cluster.setup %}
{{ cluster.setup }}
{% endif %}

# Each core runs a process of its own, unless a directive asks for threads.
export {OMP,OPENBLAS,MKL,NUMBA}_NUM_THREADS={{ shape.threads if shape else 1 }}

# A failure stops nothing else, but it does fail this cluster job.
status=0
{% for operation in operations %}
{% if parallel %}
{{ operation.cmd }} &
started+=($!)
{% else %}
{{ operation.cmd }} || status=1
{% endif %}
{% endfor %}
{% if parallel %}
for process in "${started[@]}"; do wait "$process" || status=1; done
{% endif %}
exit "$status"
