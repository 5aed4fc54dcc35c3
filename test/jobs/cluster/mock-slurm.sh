#!/bin/sh
# Stands in for sbatch, squeue, scancel and scontrol, by the name under which it is called. Its state is in $MOCK_SLURM:
# a file in queue/ for each array task that has not ended, a log of calls, and files that ask for faults.
cd "$MOCK_SLURM" || exit 9
program=$(basename "$0")
echo "$program $*" >> calls
fail() { echo "$program: error: $1" >&2; exit 1; }
once() { [ -e "$1" ] && rm "$1"; }
timeout='Batch job submission failed: Socket timed out on send/recv operation'
[ -e banner ] && cat banner

case $program in
scontrol) echo "MaxArraySize = $(cat array-size 2> /dev/null || echo 1001)" ;;
sbatch)
  for word; do
    case $word in --array=0-*) last=${word#--array=0-} ;; --quiet) quiet=1 ;; esac
  done
  once timeout-before && fail "$timeout"
  [ -e refusal ] && fail "$(cat refusal)"
  queued=$(($(ls queue | wc -l) + last + 1))
  [ -e limit ] && [ $queued -gt "$(cat limit)" ] && fail "QOSMaxSubmitJobPerUserLimit
Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
  echo $queued >> accepted
  job=$(($(wc -l < accepted)))
  cat > "$job.sh"
  index=0
  while [ $index -le "$last" ]; do
    : > "queue/${job}_$index"
    if [ ! -e hold ]; then
      (SLURM_ARRAY_TASK_ID=$index sh "$job.sh"; rm -f "queue/${job}_$index") > /dev/null 2>&1 &
    fi
    index=$((index + 1))
  done
  once timeout-after && fail "$timeout"
  [ -n "$quiet" ] || echo $job
  ;;
squeue)
  while [ -e slow-queue ]; do sleep 0.1; done
  for task in $(ls queue); do echo "${task%_*}|${task#*_}|RUNNING|0|None|"; done
  ;;
scancel)
  once timeout-cancel && fail 'Socket timed out on send/recv operation'
  for word; do
    case $word in --name=*) rm -f queue/* ;; [0-9]*) rm -f "queue/$word" "queue/$word"_* ;; esac
  done
  ;;
esac
